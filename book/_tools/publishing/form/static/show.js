// Turn blocks into elements. Words become text nodes, and only LaTeX goes to MathJax.
// The blocks are those of paretolab/symbolic/_printing/blocks.py.
const CONTINUES = /^(\\begin\{aligned\})?[\s&]*(=|\\propto|\\approx)/;

export function element(tag, children, className = "") {
  const node = Object.assign(document.createElement(tag), { className });
  node.append(...children);
  return node;
}

export function button(words, onclick) {
  return Object.assign(element("button", [words], "small"), { type: "button", onclick });
}

// LaTeX that MathJax rejects is shown as it was typed.
async function maths(latex, display) {
  const typeset = await MathJax.tex2chtmlPromise(latex, { display }).catch(() => undefined);
  const failed = !typeset || typeset.querySelector("mjx-merror, mjx-mtext[style*='red']");
  const shown = failed ? element("code", [latex]) : typeset;
  shown.removeAttribute("tabindex"); // or the Tab key would stop at every symbol
  if (!display) return element("span", [shown], "inline");
  // A formula that is too wide scrolls, so the keyboard must be able to reach it.
  return Object.assign(element("div", [shown], "math"), { tabIndex: 0 });
}

// Choices for an unknown letter. The one that is made goes up the page as an "answer" event.
function question({ name, meanings }) {
  const give = (meaning) => box.dispatchEvent(new CustomEvent("answer", { bubbles: true, detail: [name, meaning] }));
  const field = Object.assign(element("input", []), { required: true, spellcheck: false, autocapitalize: "off" });
  const label = element("label", [`${meanings.length ? "Or give" : "Give"} a formula for ${name}`, field]);
  const choices = meanings.map((meaning) => button(`${name} is ${meaning}`, () => give(meaning)));
  const formula = element("div", [label, element("button", ["Use it"])], "fields");
  const box = element("form", [element("div", choices, "choices"), formula], "question");
  box.onsubmit = (event) => {
    event.preventDefault();
    give(field.value);
  };
  return box;
}

const KINDS = {
  formula: ({ latex }) => maths(latex, false),
  caption: ({ text }) => element("span", [text], "caption"),
  verbatim: ({ text, at_fault }) => element("code", [at_fault ? element("mark", [text]) : text]),
  mark: ({ status, words, place }) =>
    element("span", [element("span", [place], "place"), " ", element("span", [words], "said")], `step-mark ${status}`),
  words: async ({ pieces }) => element("p", await drawAll(pieces)),
  maths: ({ latex, name }) => maths(name ? `${name} = ${latex}` : latex, true),
  headline: ({ status, words, label }) =>
    element("p", [element("strong", [words]), label ? `: ${label}` : ""], `headline ${status}`),
  line: async ({ step, mark }) =>
    element("div", await drawAll([step, mark]), CONTINUES.test(step.latex) ? "line continues" : "line"),
  aside: async ({ blocks }) => element("div", await drawAll(blocks), "beside"),
  detail: async ({ blocks }) => element("div", await drawAll(blocks), "detail"),
  question,
};

async function drawAll(blocks) {
  const nodes = [];
  for (const block of blocks) nodes.push(block.kind ? await KINDS[block.kind](block) : block);
  return nodes;
}

export async function copy(text, source, what) {
  const words = (source.dataset.words ??= source.textContent);
  try {
    await navigator.clipboard.writeText(text);
    source.textContent = "Copied";
    setTimeout(() => (source.textContent = words), 2000);
  } catch {
    // The clipboard is closed to this page, so offer the text, ready selected.
    const field = Object.assign(element("input", [], "copied"), { value: text, readOnly: true });
    field.setAttribute("aria-label", what);
    field.onblur = () => field.remove();
    source.after(field);
    field.focus();
    field.select();
  }
}

// A derived formula, with a button that copies it.
KINDS.derived = async ({ latex, what }) => {
  const copier = button("Copy LaTeX", () => copy(latex, copier, `LaTeX of ${what}`));
  copier.setAttribute("aria-label", `Copy LaTeX of ${what}`);
  return element("div", [await maths(latex, true), copier], "derived");
};

// An element that shows a list of blocks. It redraws only those that have changed, so that
// the reader keeps their place, and whatever they are typing, while marks are filled in.
export class Panel {
  #drawn = new Map();
  #latest;
  #queue = Promise.resolve();

  constructor(box) {
    this.box = box;
  }

  show(blocks) {
    this.#latest = blocks;
    return (this.#queue = this.#queue.then(() => blocks == this.#latest && this.#draw(blocks)));
  }

  async #draw(blocks) {
    const drawn = new Map();
    for (const block of blocks) {
      let key = JSON.stringify(block);
      while (drawn.has(key)) key += "+"; // a block may be said twice
      drawn.set(key, this.#drawn.get(key) ?? (await drawAll([block]))[0]);
    }
    for (const [key, node] of this.#drawn) if (!drawn.has(key)) node.remove();
    for (const [place, node] of [...drawn.values()].entries()) {
      if (this.box.children[place] != node) this.box.insertBefore(node, this.box.children[place] ?? null);
    }
    this.#drawn = drawn;
    MathJax.startup.document.reset(); // so that it styles the characters that are new
    MathJax.startup.document.updateDocument();
    document.fonts.ready.then(() => this.fit());
  }

  fit() {
    fitFormulas();
    for (const formula of this.box.querySelectorAll(".inline")) {
      if (formula.scrollWidth > formula.clientWidth) formula.tabIndex = 0;
    }
  }
}
