// Turn an answer into elements. Words become text nodes, and only LaTeX goes to MathJax.
function element(tag, children, className = "") {
  const node = Object.assign(document.createElement(tag), { className });
  node.append(...children);
  return node;
}

// A formula that is too wide scrolls, so the keyboard must be able to reach it.
async function maths(latex, display = true) {
  const typeset = await MathJax.tex2chtmlPromise(latex, { display });
  const node = display ? element("div", [typeset], "math") : element("span", [typeset], "inline");
  if (display) node.tabIndex = 0;
  return node;
}

export async function sentence(pieces) {
  const parts = [];
  for (const piece of pieces) parts.push(piece.latex ? await maths(piece.latex, false) : (piece.text ?? piece));
  return element("p", parts);
}

function copyButton(latex, what) {
  const button = element("button", ["Copy LaTeX"], "copy");
  button.type = "button";
  button.setAttribute("aria-label", `Copy LaTeX of ${what}`);
  button.onclick = async () => {
    try {
      await navigator.clipboard.writeText(latex);
      button.textContent = "Copied";
      setTimeout(() => (button.textContent = "Copy LaTeX"), 2000);
    } catch {
      // The clipboard is closed to this page, so offer the text, ready selected.
      const field = Object.assign(element("input", []), { value: latex, readOnly: true });
      field.setAttribute("aria-label", `LaTeX of ${what}`);
      button.replaceWith(field);
      field.focus();
      field.select();
    }
  };
  return button;
}

export async function elements({ refused, why, place, blocks, groups }) {
  const parts = [];
  if (refused) {
    parts.push(element("p", [refused], "headline refused"), element("p", [why]));
    if (place) parts.push(element("pre", [place[0], element("mark", [place[1] || " "]), place[2]]));
    return parts;
  }
  for (const { kind, status, words, pieces, name, latex } of blocks) {
    if (kind == "headline") parts.push(element("p", [words], `headline ${status}`));
    else parts.push(await (pieces ? sentence(pieces) : maths(name ? `${name} = ${latex}` : latex)));
  }
  for (const [name, formulas] of Object.entries(groups ?? {})) {
    parts.push(element("p", [name], "group"));
    for (const [k, latex] of formulas.entries()) {
      const what = name.toLowerCase() + (formulas.length > 1 ? `, entry ${k + 1}` : "");
      parts.push(element("div", [await maths(latex), copyButton(latex, what)], "derived"));
    }
  }
  return parts;
}

export function fill(box, parts) {
  box.replaceChildren(...parts);
  MathJax.startup.document.reset(); // so that it styles the characters that are new
  MathJax.startup.document.updateDocument();
  document.fonts.ready.then(fitFormulas);
}
