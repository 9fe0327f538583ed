// Judge a typed number. This is no module, since a page opened from a folder cannot load one.
const judgeNumber = (() => {
  const NEAR = 0.02; // a miss of this share is more likely early rounding than a wrong method
  const HEADLINES = {
    agrees: "✓ Right",
    coarse: "≈ Right so far, but too coarse",
    close: "✗ Close, but not right",
    differs: "✗ Not right",
    unread: "? Not read",
    unclear: "? Unclear",
  };
  const ADVICE = {
    coarse: "Give at least two significant figures.",
    close: "If you rounded on the way, keep more digits.",
  };
  const BEST_FIRST = Object.keys(HEADLINES);

  // One spelling for each sign, and no name on the left, currency or closing full stop.
  function tidy(text) {
    return text
      .replace(/[⁻⁺]?[⁰¹²³⁴-⁹]+/g, "^$&")
      .replace(/(\d)([¼-¾⅐-⅞])/g, "$1 $2")
      .normalize("NFKC")
      .toLowerCase()
      .replace(/[−–—‐]/g, "-")
      .replace(/⁄/g, "/")
      .replace(/^[^=≈]*[=≈]|^\s*(~|about)|[$£€]/g, "")
      .replace(/per ?cent|\\%/, "%")
      .replace(/\s*(?:[x×*·]|\\times)\s*10\s*(?:\^|\*\*)\s*[({]?([-+]?\d+)[)}]?/, "e$1")
      .trim()
      .replace(/^([-+]?)\s*10\^[({]?([-+]?\d+)[)}]?/, (_, sign, power) => `${sign}1e${power}`)
      .replace(/^([-+])\s+/, "$1")
      .replace(/\.$/, "");
  }

  // What the digits may mean, in JavaScript's spelling: "1,250" is 1250 or 1.250.
  function spellings(text) {
    const found = [];
    if (/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/.test(text)) found.push(text);
    if (/^[-+]?[1-9]\d{0,2}([, '])\d{3}(\1\d{3})*(\.\d+)?$/.test(text)) found.push(text.replace(/[, ']/g, ""));
    if (/^[-+]?\d+,\d+(e[-+]?\d+)?$/.test(text)) found.push(text.replace(",", "."));
    return found;
  }

  // The place of the last digit that counts. The zeros of 12000 may only be padding.
  function lastPlace(spelling) {
    const [, whole, decimals, power] = spelling.match(/(\d*)\.?(\d*)(?:e(.*))?$/);
    return 10 ** (Number(power ?? 0) + (decimals ? -decimals.length : whole.match(/0*$/)[0].length));
  }

  const written = (value) => String(Number(value.toPrecision(12)));

  // Each reading has a value, the step to which it was rounded, and words for it.
  function plainReadings(text) {
    const [top, bottom, ...more] = text.split(/\s*\/\s*/);
    if (more.length) return [];
    if (bottom === undefined) {
      return spellings(top).map((spelling) => ({
        value: Number(spelling),
        step: lastPlace(spelling),
        words: spelling.includes("e") ? written(Number(spelling)) : spelling,
      }));
    }
    return spellings(top).flatMap((above) =>
      spellings(bottom).map((below) => ({ value: above / below, step: 0, words: `${above}/${below}` })),
    );
  }

  const percent = ({ value, step, words }) => ({ value: value / 100, step: step / 100, words: `${words}%` });
  const share = (reading) => ({ ...reading, words: `${reading.words} (${written(100 * reading.value)}%)` });

  function compare(reading, { value, step, tolerance }) {
    const miss = Math.abs(reading.value - value);
    const within = (limit) => miss <= limit + 1e-14 * Math.abs(value); // binary fractions are inexact
    if (!step) return within(0) ? "agrees" : "differs";
    const firstPlace = value && 10 ** Number(value.toExponential().split("e")[1]);
    const rounding = Math.min(reading.step, firstPlace / 10); // to two figures at the coarsest
    if (within(Math.max(tolerance, step / 2, rounding / 2))) return "agrees";
    if (within(Math.min(reading.step, firstPlace) / 2)) return "coarse";
    return !tolerance && within(NEAR * Math.abs(value)) ? "close" : "differs";
  }

  const verdict = (status, ...notes) => ({ status, headline: HEADLINES[status], notes: notes.filter(Boolean) });

  // A question, if the number would be right but for its per cent sign, or the lack of one.
  function doubt(plain, hasSign, expected) {
    if (expected.unit == "%" || !expected.value) return undefined;
    const isRight = (reading) => compare(reading, expected) == "agrees";
    if (hasSign && plain.some(isRight)) return "Did you mean the % sign? Here it divides by 100.";
    if (!hasSign && Math.abs(expected.value) < 1 && plain.map(percent).some(isRight)) {
      return "Is that a percentage? If so, add the % sign.";
    }
  }

  // `expected` has the fields of NumberAnswer, in publishing/answer_boxes/lines.py.
  return (typed, expected) => {
    const text = tidy(typed);
    const hasSign = text.endsWith("%");
    const plain = plainReadings(text.replace(/\s*%$/, "")).filter(({ value }) => Number.isFinite(value));
    if (!plain.length) return verdict("unread", "Type one number with no unit, in a form such as 0.25, 1/4, 25% or 2.5e-1.");

    let readings = hasSign ? plain.map(percent) : plain;
    if (!hasSign && expected.unit == "%") {
      const mayBeShare = ({ value }) => Math.abs(value) <= 1 || Math.abs(expected.value) > 1;
      readings = [...plain.map(percent), ...plain.filter(mayBeShare).map(share)];
    }
    const statuses = readings.map((reading) => compare(reading, expected));
    const status = BEST_FIRST.find((status) => statuses.includes(status));

    const question = status == "differs" && doubt(plain, hasSign, expected);
    if (question) return verdict("unclear", question);
    const best = readings.filter((_, k) => statuses[k] == status);
    const words = best.map((reading) => reading.words).join(", or as ");
    return verdict(status, words != typed.trim() && `Read as ${words}.`, ADVICE[status]);
  };
})();
