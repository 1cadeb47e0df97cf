const MASK = '••••';
/** Shorter texts would be found everywhere. */
const SHORTEST = 3;
const MOST_KEPT = 10_000;

/** Everything that was typed. Which of it is secret cannot be known, so none of it is shown. */
export class Secrets {
  readonly #forms = new Set<string>();

  add(typed: string): void {
    for (const text of [typed, ...typed.split(/[\n\t]/)].map((each) => each.trim())) {
      if (text.length < SHORTEST || this.#forms.size > MOST_KEPT) continue;
      const inForm = new URLSearchParams({ '': text }).toString().slice(1);
      const inUrl = encodeURIComponent(Buffer.from(text).toString());
      for (const form of [
        text,
        JSON.stringify(text).slice(1, -1),
        inForm,
        inUrl,
        inUrl.replaceAll("'", '%27'),
      ])
        this.#forms.add(form);
    }
  }

  /** Gives a function that hides them in a text, also as a URL or JSON would write them. */
  masker(): (text: string) => string {
    const forms = [...this.#forms].sort((a, b) => b.length - a.length);
    return (text) => forms.reduce((masked, form) => masked.replaceAll(form, MASK), text);
  }
}
