// What the form does: send its fields to Python, and show what comes back.
import { $, answer, chooseFamily, claims, describeModel, examples, families, read, schemes, write } from "./fields.js";
import { fromFragment, toFragment } from "./link.js";
import { Python } from "./python.js";
import { Panel, copy } from "./show.js";

const [summary, marked, derived] = ["summary", "marked", "derived"].map((id) => new Panel($(id)));
const notice = (words, label = "") => ({ kind: "headline", status: "refused", words, label });

const python = new Python((doing, done) => {
  if ($("doing").textContent != (doing ?? "")) $("doing").textContent = doing ?? "";
  $("progress").hidden = $("stop").hidden = !doing;
  if (done === undefined) $("progress").removeAttribute("value");
  else $("progress").value = done;
});

// Work is dropped as soon as anything that it depends on is changed.
const work = {};
function abandon(job) {
  work[job]?.abort();
  work[job] = new AbortController();
  return work[job].signal;
}

function showResult([headline, ...rest], state = "") {
  $("verdict").dataset.state = state;
  $("summary").ariaBusy = state == "running";
  return Promise.all([marked.show(rest), summary.show(headline ? [headline] : [])]);
}

async function check() {
  const signal = abandon("check");
  showResult([]);
  if (!$("model").contains(document.activeElement)) $("model").open = false;
  let inView = false;
  const show = async (blocks, state) => {
    await showResult(blocks, state);
    if (!inView && !signal.aborted && $("summary").getBoundingClientRect().top > innerHeight * 0.6) {
      $("verdict").scrollIntoView({ block: "start" });
    }
    inView = true;
  };
  const reply = await python.ask(read(), signal, (part) => show(part.blocks, "running"));
  if (!reply) return;
  if (reply.refused == "model") $("model").open = true;
  if (reply.stopped) sayInstead(notice(reply.stopped, reply.why), "stopped");
  else await show(reply.blocks);
}

// The marks stay, but no summary speaks for them.
function sayInstead(headline, state) {
  $("verdict").dataset.state = state;
  $("summary").ariaBusy = false;
  summary.show([headline]);
}

async function derive() {
  const signal = abandon("derive");
  derived.show([]);
  const { text, ...model } = read();
  if (!$("formulas").open || $("formulas").hidden) return;
  const reply = await python.ask(model, signal);
  if (!reply) return;
  const groups = Object.entries(reply.groups ?? {}).flatMap(([name, formulas]) => [
    { kind: "words", pieces: [{ kind: "caption", text: name }] },
    ...formulas.map((latex, k) => {
      const what = name.toLowerCase() + (formulas.length > 1 ? `, entry ${k + 1}` : "");
      return { kind: "derived", latex, what };
    }),
  ]);
  derived.show(reply.stopped ? [notice(reply.stopped)] : [...reply.blocks, ...groups]);
}

function changed({ target }) {
  if (target.matches("#example, .copied")) return;
  abandon("check");
  forgetLink();
  // Someone who is mending a slip still needs to see it.
  if (target.id == "formula" && $("marked").querySelector(".math, .step-mark")) {
    return sayInstead(notice("The text has changed", "these marks are for the earlier one. Check it again."), "stale");
  }
  showResult([]);
  if (!$("model").contains(target)) return;
  if (target.id == "family") chooseFamily(target.value);
  else describeModel();
  abandon("derive");
  derived.show([]);
}

// The address should not go on pointing at what the form no longer holds.
function forgetLink() {
  if (location.hash.includes("=")) history.replaceState(null, "", location.pathname + location.search);
}

function checkAgain() {
  forgetLink();
  $("check").focus({ preventScroll: true });
  $("answers").scrollIntoView({ block: "center", behavior: "instant" });
  $("claim").requestSubmit();
}

// A link's fields, laid over those of any example that it names. It may be wrong in any way.
function completed({ example, ...given }) {
  if (example !== undefined && !Object.hasOwn(examples, example)) throw new Error(`There is no example “${example}”.`);
  const fields = { ...examples[example]?.fields, ...given };
  fields.scheme ??= fields.model ? "" : "own";
  if (!Object.hasOwn(schemes, fields.scheme)) {
    throw new Error(`Its scheme must be one of: ${Object.keys(schemes).join(", ")}.`);
  }
  if (!claims(fields.parameters ?? "").some(([, claim]) => claim == (fields.claim ?? ""))) {
    throw new Error(`A formula of this model cannot claim to be “${fields.claim}”.`);
  }
  return fields;
}

function load(fields) {
  abandon("check");
  showResult([]);
  write(fields);
  if (fields.text) $("claim").requestSubmit();
  derive();
}

function followLink() {
  try {
    const fields = fromFragment(location.hash);
    if (!fields) return;
    load(completed(fields));
    if (fields.example) $("example").value = fields.example;
  } catch (error) {
    abandon("check");
    showResult([notice("The link cannot be used"), { kind: "words", pieces: [error.message] }]);
  }
  $("checker").scrollIntoView({ behavior: "instant" });
}

$("claim").onsubmit = (event) => {
  event.preventDefault();
  check();
};
$("claim").addEventListener("invalid", ({ target }) => ($("model").open ||= $("model").contains(target)), true);
$("claim").oninput = changed;
$("formula").addEventListener("input", () => python.prepare(), { once: true });
$("claim").onkeydown = ({ key, ctrlKey, metaKey }) => {
  if (key == "Enter" && (ctrlKey || metaKey)) $("claim").requestSubmit();
};
$("model").onchange = $("formulas").ontoggle = derive;
$("verdict").addEventListener("answer", ({ detail }) => {
  answer(...detail);
  checkAgain();
});
$("answers").addEventListener("retract", checkAgain);
$("readings").onchange = () => marked.fit();
$("to-slip").onclick = () => {
  const slip = Object.assign($("marked").querySelector(".step-mark.differs"), { tabIndex: -1 });
  slip.focus({ preventScroll: true });
  slip.scrollIntoView({ block: "center" });
};
$("stop").onclick = () => {
  python.stop();
  $("formula").focus({ preventScroll: true });
};
$("try").onclick = () => {
  forgetLink();
  load(examples[$("example").value].fields);
};
$("copy-link").onclick = () => copy(new URL(toFragment(read()), location).href, $("copy-link"), "The link");

if (document.readyState != "complete") await new Promise((done) => addEventListener("load", done));
await MathJax.startup.promise;
write({ ...families.Lomax, scheme: "progressive" });
$("checker-absent").hidden = true;
$("checker").hidden = false;
addEventListener("hashchange", followLink);
followLink();
