// The page's side of the worker: ask it, hear of its progress, or stop it.
export class Python {
  #worker;
  #ready = false;
  #jobs = []; // once the worker is ready, it is at work on the first

  // `report` is called with words and a fraction done, or with nothing when all is done.
  constructor(report) {
    this.report = report;
  }

  // The promise gives the answer, and `onPart` each answer so far. If the work is stopped
  // or fails, it gives {stopped, why}. If `signal` is aborted, it gives nothing.
  ask(request, signal, onPart) {
    return new Promise((resolve) => {
      const job = { request, onPart, resolve };
      signal.addEventListener("abort", () => this.#drop(job));
      if (this.#jobs.push(job) == 1) this.#next();
    });
  }

  // Start loading, ahead of the first question.
  prepare() {
    if (this.#worker) return;
    this.#worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    this.#worker.onmessage = ({ data }) => this.#hear(data);
    this.#worker.onerror = () => this.#hear({ failed: "It could not be loaded." });
  }

  stop(stopped = "Stopped", why = "Press Check to start again.") {
    this.#end();
    this.#jobs.splice(0).forEach((job) => job.resolve({ stopped, why }));
    this.report();
  }

  #next() {
    const [job] = this.#jobs;
    if (!job) return this.report();
    this.prepare();
    if (!this.#ready) return this.report("Loading Python…", 0);
    this.report("text" in job.request ? "Checking…" : "Deriving…");
    this.#worker.postMessage(job.request);
  }

  // Python cannot be interrupted, so work that is under way ends with its worker.
  #end() {
    this.#worker?.terminate();
    this.#worker = undefined;
    this.#ready = false;
  }

  #drop(job) {
    const place = this.#jobs.indexOf(job);
    if (place < 0) return;
    this.#jobs.splice(place, 1);
    job.resolve();
    if (place > 0) return;
    if (this.#ready) this.#end();
    this.#next();
  }

  #hear({ doing, done, ready, part, answer, failed }) {
    if (failed) return this.stop("The checker failed", failed);
    if (doing) return this.#jobs.length && this.report(doing, done);
    if (part) {
      this.report("Checking…", part.done);
      return this.#jobs[0].onPart(part);
    }
    if (ready) this.#ready = true;
    else this.#jobs.shift().resolve(answer);
    this.#next();
  }
}
