// What a field holds, by its name.

export const ROLES = ["x", "y", "z", "nx", "ny", "nz", "r", "g", "b", "class"] as const;
export type Role = (typeof ROLES)[number];

/** Marks a spelling that may have other words beside it, as in "Grid Northing". */
const AMONG = "~";

function coordinate(axis: string, index: number, others: string): string[] {
  const affixed = `(?:p|pos|position|point|coord|coordinate|vertex|cartesian)${axis}|${axis}(?:pos|position|coord|coordinate)`;
  return [axis, `${affixed}|points${index}|${axis}(?:m|mm|cm|ft)`, ...others.split(" ")];
}

function normal(axis: string, index: number): string[] {
  return [`n${axis}`, `(?:normal|norm|normals|vn)${axis}|${axis}(?:n|normal|norm)|normals${index}`];
}

function channel(name: string, index: number): string[] {
  const initial = name[0];
  return [name, `diffuse${name}|colou?r(?:${name}|${initial})|${initial}f?|(?:rgba?|colou?rs)${index}`];
}

const LENGTH =
  "[mckuµ]?m|(?:milli|centi|kilo)?met(?:re|er)s?|(?:us|us?s|i|intl?)?(?:ft|foot|feet)(?:us)?|in|inch(?:es)?";

/** In a name that is all in one case, nothing parts the unit from the word. */
const measured = (words: string): string => `(?:${words})(?:${LENGTH})?`;

const EAST = `${measured("eastings?|east|rechtswert")}|ost|este?`;
const NORTH = `${measured("northings?|north|hochwert")}|nord|norte`;
const ELEVATION = `${measured("elevation|elev")}|ele|elevacion|cota`;
const HEIGHT = `${measured("height|altitude")}|alt|hohe|hhe|hoehe|ht|hgt`;

/** The spellings of each role, from the surest to the least sure, without case, units or punctuation. */
const SPELLINGS: Record<Role, string[]> = {
  x: coordinate("x", 0, `${EAST} ~${EAST} ~x e ~e ~\\w*easting\\w* longitude|long?|lng ~longitude|lon`),
  y: coordinate("y", 1, `${NORTH} ~${NORTH} ~y n ~n ~\\w*northing\\w* latitude|lat ~latitude|lat`),
  z: coordinate("z", 2, `${ELEVATION} ~${ELEVATION} ${HEIGHT} ~z h|rl|level|up ~${HEIGHT}|rl|level depth ~depth`),
  nx: normal("x", 0),
  ny: normal("y", 1),
  nz: normal("z", 2),
  r: channel("red", 0),
  g: channel("green", 1),
  b: channel("blue", 2),
  class: ["(?:scalar)?classification", "class"],
};

const UNIT = new RegExp(`^(?:${LENGTH}|us|survey|int(?:l|ernational)?|deg(?:rees?)?|dd|a?m?sl|masl)$`);

/** Words that make a name that of something else than the point's own place. */
const ASIDE = new RegExp(
  "^(?:err(?:ors?)?|sigma|s|sd|std|stde?v|dev(?:iation)?|rmse?|var(?:iance)?|cov|prec(?:ision)?|acc(?:uracy|el)?|" +
    "unc(?:ertainty)?|res(?:id|idual)?|d|delta|diff(?:erence)?|disp(?:lacement)?|offset|shift|corr(?:ection)?|min|max|" +
    "scale|rot(?:ation)?|dir(?:ection)?|angle|mask|v|vel(?:ocity)?|speed|grad(?:ient)?|slope|n|norm(?:als?)?|" +
    "ant(?:enna)?|inst(?:rument)?|target|rod|pole|prism|base|origin|scanner|sensor|camera|sat|geoid|pixel|image|" +
    "above|noise|confidence|quality|index|count|points|returns|obs|sats)$",
);
/** A longer name is a sentence, unless it starts with the very word: "Northing NAD83 State Plane Zone 3". */
const MOST_WORDS = 4;

export function withoutUnits(text: string): string {
  return text.replace(/ ?(?:\([^()]*\)|\[[^[\]]*\])/g, "");
}

export function isUnit(word: string): boolean {
  return UNIT.test(word.toLowerCase());
}

/** In lower case and without accents. Capitals part words too, as in gridEast. */
function wordsOf(name: string): string[] {
  const plain = name.slice(0, 100).normalize("NFD").replace(/\p{M}/gu, "");
  return (
    plain
      .replace(/([a-z])([A-Z])|([A-Z])([A-Z][a-z]{2})/g, "$1$3 $2$4")
      .toLowerCase()
      .match(/[\p{L}\d]+/gu) ?? []
  );
}

/** The words of a name, without the unit that may follow them. */
function bareWords(name: string): string[] {
  const words = wordsOf(withoutUnits(name.slice(0, 100)));
  while (words.length > 1 && isUnit(words[words.length - 1])) words.pop();
  return words;
}

/** Alike for names that differ only in case, punctuation or unit. */
export function bareName(name: string): string {
  return bareWords(name).join("");
}

/** What follows the name, or stands in its brackets: "usft" for "Northing (US ft)". */
export function unitIn(name: string): string {
  return wordsOf(name).slice(bareWords(name).length).join("");
}

/** The index of the field that plays each role, or -1. */
export function findRoles(names: readonly string[]): Record<Role, number> {
  const words = names.map(bareWords);
  const joined = words.map((list) => list.join(""));
  const taken = new Set<number>();
  const find = (role: Role): number => {
    for (const spelling of SPELLINGS[role]) {
      const pattern = new RegExp(`^(?:${spelling.replace(AMONG, "")})$`);
      const isAmong = (list: string[]): boolean =>
        (list.length <= MOST_WORDS || (list[0].length > 3 && pattern.test(list[0]))) &&
        list.some((word) => pattern.test(word)) &&
        list.every((word) => pattern.test(word) || !ASIDE.test(word)) &&
        // A lone N is as likely a count or a normal, unless its neighbour speaks of a map.
        (!/^~[en]$/.test(spelling) || list.some((word) => /^(?:utm|grid|local|map|coord\w*|pos\w*)$/.test(word)));
      const index = names.findIndex(
        (_, field) =>
          !taken.has(field) && (spelling[0] === AMONG ? isAmong(words[field]) : pattern.test(joined[field])),
      );
      if (index < 0) continue;
      taken.add(index);
      return index;
    }
    return -1;
  };
  return Object.fromEntries(ROLES.map((role) => [role, find(role)])) as Record<Role, number>;
}
