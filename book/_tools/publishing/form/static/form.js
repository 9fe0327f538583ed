import { Python } from "./python.js";
import { elements, fill, sentence } from "./show.js";

const $ = (id) => document.getElementById(id);
const MODEL = ["survival", "parameters", "scheme", "real", "low", "high"];
const { families, schemes, examples } = await (await fetch(new URL("choices.json", import.meta.url))).json();

const python = new Python((doing, done) => {
  $("doing").textContent = doing ?? "";
  $("progress").hidden = $("stop").hidden = !doing;
  if (done === undefined) $("progress").removeAttribute("value");
  else $("progress").value = done;
});

// An answer is shown only if nothing that it depends on has been changed meanwhile.
const edits = { derived: 0, verdict: 0 };
function forget(...boxes) {
  for (const box of boxes) {
    edits[box]++;
    $(box).replaceChildren();
  }
}

async function ask(box, question = {}) {
  forget(box);
  const before = edits[box];
  const model = Object.fromEntries(MODEL.map((name) => [name, $(name).value]));
  const parts = await elements(await python.ask({ model, ...question }));
  if (before == edits[box]) fill($(box), parts);
}

async function check() {
  const question = { quantity: JSON.parse($("quantity").value), formula: $("formula").value };
  const verdict = ask("verdict", question);
  const derived = $("derived").querySelector(".derived") || ask("derived");
  await Promise.all([verdict, derived]);
  $("verdict").scrollIntoView({ block: "nearest" });
}

function listQuantities() {
  const names = $("parameters").value.match(/[^,\s]+/g) ?? [];
  const pairs = names.flatMap((a, k) => names.slice(k).map((b) => [a, b]));
  const several = names.length > 1;
  const each = (method, words) => names.map((name) => [`${words} ${name}`, method, name]);
  const matrix = (method, words) => [
    ...pairs.map((pair) => [`${words} (${pair.join(", ")})`, method, ...pair]),
    ...(several ? [[`${words} matrix`, method]] : []),
  ];
  const choices = [
    ["the log-likelihood", "loglik"],
    ...each("score", "the score for"),
    ...(several ? [["the score vector", "score"]] : []),
    ...each("equation", "the estimating equation for"),
    ...each("estimator", "the estimator of"),
    ...matrix("information", "the observed information"),
    ...matrix("expected_information", "the expected information"),
  ];
  const chosen = $("quantity").value;
  $("quantity").replaceChildren(
    ...choices.map(([words, ...call]) => {
      const value = JSON.stringify(call);
      return new Option(words, value, false, value == chosen);
    }),
  );
}

async function modelChanged() {
  forget("derived", "verdict");
  listQuantities();
  const same = (family) => ["survival", "parameters"].every((name) => family[name] == $(name).value);
  $("family").value = Object.keys(families).find((name) => same(families[name])) ?? "";
  const pieces = schemes[$("scheme").value].data.split("$").map((piece, k) => (k % 2 ? { latex: piece } : piece));
  fill($("scheme-data"), (await sentence(pieces)).childNodes);
}

function setModel(model) {
  for (const name of MODEL) $(name).value = model[name] ?? (name == "scheme" ? $(name).value : "");
  $("more").open = Boolean(model.real || model.low || model.high);
  modelChanged();
}

const onSubmit = (form, work) => form.addEventListener("submit", (event) => (event.preventDefault(), work()));
onSubmit($("model"), () => ask("derived"));
onSubmit($("claim"), () => $("model").reportValidity() && check());
$("model").oninput = ({ target }) =>
  target.id == "family" ? setModel(families[target.value] ?? {}) : modelChanged();
$("model").onchange = ({ target }) => target.matches("select") && $("model").checkValidity() && ask("derived");
$("claim").oninput = () => forget("verdict");
$("formula").onkeydown = ({ key, ctrlKey, metaKey }) => {
  if (key == "Enter" && (ctrlKey || metaKey)) $("claim").requestSubmit();
};
$("stop").onclick = () => {
  python.stop();
  $("formula").focus({ preventScroll: true });
};
$("try").onclick = () => {
  $("example").selectedIndex ||= 1;
  const { model, quantity, formula } = examples[$("example").value];
  setModel(model);
  $("quantity").value = JSON.stringify(quantity);
  $("formula").value = formula;
  $("formula").focus({ preventScroll: true });
  $("claim").scrollIntoView({ block: "center" });
  check();
};

$("example").append(...Object.keys(examples).map((name) => new Option(name)));
$("family").append(...Object.keys(families).map((name) => new Option(name)));
$("scheme").append(...Object.entries(schemes).map(([value, { name }]) => new Option(name, value)));
if (document.readyState != "complete") await new Promise((done) => addEventListener("load", done));
await MathJax.startup.promise;
setModel({ ...families.Lomax, scheme: "progressive" });
$("checker-absent").hidden = true;
$("checker").hidden = false;
