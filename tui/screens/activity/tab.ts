import type { Layout, Screen, Size } from "../../screen.ts";
import type { Line } from "../../text.ts";

/** One of the lists of the Activity screen. `title` names all of them. */
export interface ActivityTab extends Omit<Screen, "layout"> {
  layout(size: Size, title: Line): Layout;
}
