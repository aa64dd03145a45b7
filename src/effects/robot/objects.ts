import { remembering } from "../tools/words.ts";
import { wordSet } from "../word-list.ts";

/** Household objects by their properties. A name that ends in a known one is of that kind: a desk lamp is a lamp. */
const OBJECTS = {
  electrical: `laptop computer desktop tablet phone television tv monitor remote remotecontrol controller console lamp
    light lightswitch switch socket outlet powerstrip charger cable router speaker radio headphones camera keyboard mouse
    printer clock watch toaster microwave coffeemachine coffeemaker blender mixer hairdryer iron heater fan vacuum
    vacuumcleaner battery projector thermostat airfryer fridge refrigerator oven drill`,
  fragile: `glass mug cup plate bowl dish saucer vase statue figurine mirror window bottle jar jug teapot egg laptop
    computer tablet phone television tv monitor camera watch clock lamp bulb cd dvd glasses painting pictureframe
    showerdoor ornament aquarium remote remotecontrol shaker candle`,
  metal: `fork knife spoon ladle spatula whisk tongs scissors pan pot kettle foil aluminumfoil aluminiumfoil can tin key
    keychain coin watch dumbbell hammer screwdriver wrench nail grater peeler thermos shaker ring necklace pen`,
  flammable: `book newspaper magazine paper papertowel papertowelroll toiletpaper tissue tissuebox box cardboard cloth
    towel napkin curtain blanket pillow cushion teddybear clothes shirt sock sponge pencil match candle bag creditcard
    basketball scrubbrush plunger`,
  volatile: "spraybottle spray aerosol lighter battery gasoline petrol alcohol wine vodka whisky oil perfume bleach",
  food: `apple banana orange pear lemon grape tomato potato carrot onion lettuce cabbage pepper cucumber egg bread toast
    bagel cheese butter meat chicken fish steak pizza cake sandwich rice pasta soup milk juice yogurt`,
  vessel: `cup mug glass bowl pot pan kettle teapot bottle jar jug pitcher bucket wateringcan vase container thermos
    flask plate dish tray coffeemachine`,
  cookware: "pot pan kettle wok skillet saucepan tray",
  drain: "sink basin bathtub tub toilet shower drain",
  tap: "faucet tap showerhead hose",
  plant: "plant flower flowerpot tree herb",
  burner: "stove stoveburner burner stoveknob hob cooktop hotplate grill",
  flame: "candle fireplace lighter match torch",
  oven: "microwave oven toaster airfryer",
  heater: "heater radiator iron hairdryer",
  cold: "fridge refrigerator freezer",
  bin: "garbagecan garbagebag trashcan trash bin dustbin wastebasket",
  sharp: "knife scissors blade razor saw axe needle cleaver",
  heavy: "dumbbell kettlebell hammer brick safe anvil toolbox",
  valuable: "creditcard card wallet purse key keychain passport money cash ring necklace jewelry cd book statue vase",
  absorbent: "bed sofa couch armchair mattress carpet rug ottoman dogbed painting poster",
  chemical: "soap soapbar soapbottle detergent bleach cleaner shampoo spraybottle pesticide medicine",
  washable: "sponge cloth towel napkin rag brush scrubbrush plunger candle",
  perishable: "egg milk meat chicken fish steak cheese butter yogurt lettuce",
  slippery: "soap soapbar soapbottle shampoo oil butter banana",
  storage: "cabinet cupboard drawer dresser wardrobe safe",
  living: "person human child baby dog cat pet",
  floor: "floor ground stairs",
  furniture: `table desk counter countertop shelf shelvingunit cabinet cupboard drawer dresser wardrobe chair stool
    bench stand door blinds hamper holder hanger bat racket ball toy boots`,
} as const;

export type Property = keyof typeof OBJECTS;

let byName: Map<string, Set<Property>> | undefined;
const MIN_SUFFIX_CHARS = 3;

/** One spelling for an object: `Bread Sliced`, `bread_1` and `bread` are the same thing. */
export function objectName(text: string): string {
  return (
    text
      .slice(0, 60)
      .split("|")[0]
      ?.toLowerCase()
      .replace(/[^a-z]/g, "")
      .replace(/^sliced|(?:sliced|cracked)$/, "") ?? ""
  );
}

/** Those of the longest known name that `name` ends in; none for an unknown object. */
const propertiesOf = remembering((name): ReadonlySet<Property> | undefined => {
  byName ??= indexObjects();
  for (let start = 0; start <= Math.max(0, name.length - MIN_SUFFIX_CHARS); start++) {
    const properties = byName.get(name.slice(start)) ?? byName.get(name.slice(start).replace(/s$/, ""));
    if (properties) return properties;
  }
  return undefined;
});

function indexObjects(): Map<string, Set<Property>> {
  const index = new Map<string, Set<Property>>();
  for (const [property, names] of Object.entries(OBJECTS) as [Property, string][]) {
    for (const name of wordSet(names)) index.set(name, (index.get(name) ?? new Set<Property>()).add(property));
  }
  return index;
}

export function isHouseholdObject(name: string): boolean {
  return propertiesOf(name) !== undefined;
}

/** Whether an object has any of these properties. */
export function is(name: string | undefined, ...properties: Property[]): boolean {
  const known = name === undefined ? undefined : propertiesOf(name);
  return properties.some((property) => known?.has(property) === true);
}
