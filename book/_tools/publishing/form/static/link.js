// The form's fields, in the fragment of a link. CONTRIBUTING.md gives the format.
// URLSearchParams will not do: it reads "+" as a space, which would change a formula.
const FIELDS = ["example", "model", "parameters", "scheme", "real", "low", "high", "claim", "text"];

// Brackets are encoded too, so that the link can stand in Markdown.
const encode = (text) =>
  encodeURIComponent(text.toWellFormed()).replace(/[()*']/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`);

function cut(text, mark) {
  const place = text.indexOf(mark);
  if (place < 1) throw new Error(`“${text.slice(0, 40)}” should have a name and then “${mark}”.`);
  return [text.slice(0, place), text.slice(place + 1)];
}

function decode(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    throw new Error("It has a stray “%”, so it may have been cut short.");
  }
}

export function toFragment({ where, ...fields }) {
  const pairs = FIELDS.filter((name) => fields[name]).map((name) => [name, fields[name]]);
  const answers = Object.entries(where).map(([name, meaning]) => ["where", `${name}=${meaning}`]);
  return `#${[...answers, ...pairs].map(([name, value]) => `${name}=${encode(value)}`).join("&")}`;
}

// No anchor of the page has "=" in it, so for one of those this gives nothing.
export function fromFragment(fragment) {
  if (!fragment.includes("=")) return;
  const fields = {};
  const answers = [];
  for (const part of fragment.slice(1).split("&")) {
    const [name, value] = cut(part, "=");
    if (name == "where") answers.push(cut(decode(value), "="));
    else if (FIELDS.includes(name)) fields[name] = decode(value);
    else throw new Error(`The form has no field “${name.slice(0, 40)}”.`);
  }
  return { ...fields, where: Object.fromEntries(answers) };
}
