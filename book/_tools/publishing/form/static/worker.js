// Python lives here, so that the page stays responsive and can stop it at any moment.
const report = (doing, done) => postMessage({ doing, done });

async function start() {
  report("Loading Python. The first time, this is a download of about 20 MB.", 0.1);
  const download = async () => {
    const reply = await fetch("checker.zip");
    if (!reply.ok) throw new Error(`checker.zip: ${reply.status}`);
    return new Uint8Array(await reply.arrayBuffer());
  };
  const boot = async () => {
    const { loadPyodide } = await import("../static/pyodide/pyodide.mjs");
    const python = await loadPyodide();
    report("Loading sympy…", 0.5);
    return python;
  };
  const [archive, python] = await Promise.all([download(), boot()]);
  report("Starting sympy…", 0.7);
  python.FS.writeFile("/checker.zip", archive);
  return python.runPython(`
import gc, sys
sys.path.insert(0, "/checker.zip")
# sympy's import makes many objects and no garbage, so the collector need never visit them.
gc.disable()
from answers import answer
from exercise import judge
gc.freeze()
gc.enable()
[answer, judge]`).toJs();
}

let answer, judge;
start().then(
  (loaded) => {
    [answer, judge] = loaded;
    postMessage({ ready: true });
  },
  (error) => postMessage({ failed: `It could not be loaded (${error.message}).` }),
);

onmessage = ({ data: request }) => {
  try {
    const asked = JSON.stringify(request);
    // Only an exercise's answer box sends the formula that it expects.
    const final = "formula" in request ? judge(asked) : answer(asked, (part) => postMessage({ part: JSON.parse(part) }));
    postMessage({ answer: JSON.parse(final) });
  } catch (error) {
    postMessage({ failed: error.message.trim().split("\n").at(-1) });
  }
};
