import { useEffect } from "preact/hooks";

/** Has the browser ask before the page is left with work that is not saved. */
export function useUnsaved(unsaved: boolean): void {
  useEffect(() => {
    if (!unsaved) return;
    const warn = (event: Event): void => event.preventDefault();
    addEventListener("beforeunload", warn);
    return (): void => removeEventListener("beforeunload", warn);
  }, [unsaved]);
}
