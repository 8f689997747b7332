declare module "wkt-parser/parser.js" {
  /** A keyword, and then what its brackets hold. */
  export type WktNode = [string, ...(string | number | WktNode)[]];

  /** Throws if the text is not well formed. */
  export default function parse(text: string): WktNode;
}
