/** The build bundles a Lua file as its text. */
declare module "*.lua" {
  const source: string;
  export default source;
}
