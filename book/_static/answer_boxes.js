// Run the answer boxes. What the reader types is only ever shown as text.
(() => {
  const waiting = new Set(); // the places for results that the checker has yet to fill
  let python;

  function paragraph(words, className = "") {
    return Object.assign(document.createElement("p"), { textContent: words, className });
  }

  function show(place, { status, headline, notes }) {
    place.replaceChildren(paragraph(headline, `headline ${status}`), ...notes.map((note) => paragraph(note)));
  }

  function checkNumber({ value, step, tolerance, unit }, text, place) {
    show(place, judgeNumber(text, { value: Number(value), step: Number(step), tolerance: Number(tolerance), unit }));
  }

  function report(doing) {
    if (doing) waiting.forEach((place) => place.replaceChildren(paragraph(doing)));
  }

  // Nothing of the checker is fetched before this is first called.
  async function checkFormula({ formula, checker }, text, place, signal) {
    const load = (file) => import(new URL(checker + file, document.baseURI));
    const fail = (headline, why) => show(place, { status: "undecided", headline: `? ${headline}`, notes: [why] });
    place.replaceChildren(paragraph("Checking…"));
    const modules = await Promise.all([load("python.js"), load("show.js")]).catch(() => undefined);
    if (!modules) return fail("The checker failed", "It could not be loaded. Reload the page to try again.");
    if (signal.aborted) return;
    const [{ Python }, { Panel }] = modules;
    python ??= new Python(report);
    waiting.add(place);
    const answer = await python.ask({ formula, text }, signal);
    waiting.delete(place);
    if (!answer) return;
    if (answer.stopped) return fail(answer.stopped, answer.why);
    await MathJax.startup.promise;
    place.replaceChildren();
    await new Panel(place).show(answer.blocks);
  }

  function start(box) {
    const input = box.querySelector("input");
    const result = box.querySelector(".answer-result");
    const check = box.dataset.formula ? checkFormula : checkNumber;
    let job; // the check that is under way

    input.oninput = () => result.replaceChildren(); // a verdict belongs to the text that earned it
    box.onsubmit = async (event) => {
      event.preventDefault();
      const text = input.value;
      if (!text.trim()) return input.focus();
      if (job?.text == text) return result.replaceChildren(job.place);
      job?.controller.abort();
      const mine = (job = { text, place: document.createElement("div"), controller: new AbortController() });
      result.replaceChildren(mine.place);
      await check(box.dataset, text, mine.place, mine.controller.signal);
      if (job == mine) job = undefined;
    };
    box.hidden = false;
  }

  // A page that was opened from a folder cannot start the checker.
  const canRunChecker = location.protocol.startsWith("http") && "WebAssembly" in window;
  for (const box of document.querySelectorAll(".answer-box")) {
    if (canRunChecker || !box.dataset.formula) start(box);
  }
})();
