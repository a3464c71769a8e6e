import { useEffect } from "preact/hooks";

/** Makes the browser ask for confirmation before the user leaves a page with unsaved work. */
export function useUnsavedWarning(unsaved: boolean): void {
  useEffect(() => {
    if (!unsaved) return;
    const warn = (event: Event): void => event.preventDefault();
    addEventListener("beforeunload", warn);
    return (): void => removeEventListener("beforeunload", warn);
  }, [unsaved]);
}
