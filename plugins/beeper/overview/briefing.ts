import type { BriefingSection } from "../../core/index.ts";
import { markLine } from "../format/marks.ts";
import type { BeeperContext } from "../settings.ts";
import { marksWith } from "../store/marks.ts";

/** The chats themselves reach the briefing through `inbox`. */
export async function briefing(context: BeeperContext): Promise<BriefingSection[]> {
  return [{ heading: "Marked as open", lines: marksWith(context, "open").map(markLine), more: "beeper_catch_up" }];
}
