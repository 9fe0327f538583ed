// What the form holds: the text, the model, and the answers to the checker's questions.
import { Panel, button, element } from "./show.js";

export const $ = (id) => document.getElementById(id);
const choices = await (await fetch(new URL("choices.json", import.meta.url))).json();
export const { families, schemes, examples } = choices;
const NAMED = [...$("claim").querySelectorAll("[name]")];
const schemeData = new Panel($("scheme-data"));
const answers = new Map();

// The fields under their names in a link, without those that the scheme has no use for.
export const read = () => ({ ...Object.fromEntries(new FormData($("claim"))), where: Object.fromEntries(answers) });

export function write({ where = {}, ...fields }) {
  for (const field of NAMED) field.value = fields[field.name] ?? "";
  $("more").open = Boolean(fields.real || fields.low || fields.high);
  describeModel();
  $("quantity").value = fields.claim ?? "";
  answers.clear();
  for (const [name, meaning] of Object.entries(where)) answers.set(name, meaning);
  listAnswers();
}

export function answer(name, meaning) {
  answers.set(name, meaning);
  listAnswers();
}

function listAnswers() {
  const rows = [...answers].map(([name, meaning]) => {
    const undo = button("Take back", () => {
      answers.delete(name);
      listAnswers();
      $("answers").dispatchEvent(new Event("retract"));
    });
    undo.setAttribute("aria-label", `Take back what ${name} is`);
    return element("li", [element("span", ["You said that ", element("code", [name]), ` is ${meaning}`]), undo]);
  });
  $("answers").replaceChildren(...rows);
}

// What a lone formula may claim to be: the words, and the method of the model with its parameters.
export function claims(parameters) {
  const names = parameters.match(/[^,\s]+/g) ?? [];
  const pairs = names.flatMap((a, k) => names.slice(k).map((b) => [a, b]));
  const several = names.length > 1;
  const each = (method, words) => names.map((name) => [`${words} ${name}`, `${method} ${name}`]);
  const matrix = (method, words) => [
    ...pairs.map(([a, b]) => [`${words} (${a}, ${b})`, `${method} ${a} ${b}`]),
    ...(several ? [[`${words} matrix`, method]] : []),
  ];
  return [
    ["what its left sides say", ""],
    ["the log-likelihood", "loglik"],
    ...each("score", "the score for"),
    ...(several ? [["the score vector", "score"]] : []),
    ...each("equation", "the estimating equation for"),
    ...each("estimator", "the estimator of"),
    ...matrix("information", "the observed information"),
    ...matrix("expected_information", "the expected information"),
  ];
}

// Bring everything that depends on the model into line with it.
export function describeModel() {
  const own = $("scheme").value == "own";
  for (const part of $("checker").querySelectorAll(".needs-model")) {
    part.hidden = own;
    part.querySelectorAll("[name]").forEach((field) => (field.disabled = own));
  }
  const chosen = $("quantity").value;
  const options = claims($("parameters").value).map(([words, claim]) => new Option(words, claim, false, claim == chosen));
  $("quantity").replaceChildren(...options);

  const same = ({ model, parameters }) => model == $("survival").value && parameters == $("parameters").value;
  $("family").value = Object.keys(families).find((name) => same(families[name])) ?? "";
  const { name, data } = schemes[$("scheme").value];
  $("model-name").textContent = own
    ? `the text’s own likelihood, in ${$("parameters").value}`
    : `${$("family").value || $("survival").value}; censoring: ${name}`;
  const pieces = data.split("$").map((piece, k) => (k % 2 ? { kind: "formula", latex: piece } : piece));
  schemeData.show([{ kind: "words", pieces }]);
}

export function chooseFamily(name) {
  const { text, scheme, claim, where } = read();
  write({ text, scheme, claim, where, ...families[name] });
  $("quantity").selectedIndex = Math.max($("quantity").selectedIndex, 0);
}

$("example").append(...Object.entries(examples).map(([key, { name }]) => new Option(name, key)));
$("family").append(...Object.keys(families).map((name) => new Option(name)));
$("scheme").append(...Object.entries(schemes).map(([key, { name }]) => new Option(name, key)));
