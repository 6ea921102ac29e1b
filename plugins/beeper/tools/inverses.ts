import { toolsFor } from "../../core/index.ts";
import type { Settings } from "../settings.ts";
import { type Restoration, settleChange } from "../writes/chat-change.ts";
import { performDeletion, planUnsend, settleDeletion } from "../writes/delete.ts";
import { performEdit, planEditBack, settleEdit } from "../writes/edit.ts";
import { performCancellation, planCancellation } from "../writes/later.ts";
import { performReaction, planReactionBack, settleReaction } from "../writes/react.ts";
import { performRestoration, planRestoration, type PlannedRestoration } from "../writes/restore-chat.ts";
import { performMarksBack, planMarksBack, RESTORE_MARKS, settleMarksBack } from "../writes/restore-marks.ts";
import { CHECK_CHAT } from "./chat-writes.ts";
import { CHECK_MESSAGE, DELETED_FOR_GOOD } from "./message-writes.ts";

const { inverseTool } = toolsFor<Settings>();

export const inverses = [
  inverseTool({
    name: "beeper_unsend",
    howToCheck: CHECK_MESSAGE,
    irreversible: DELETED_FOR_GOOD,
    plan: planUnsend,
    perform: performDeletion,
    settle: settleDeletion,
  }),

  inverseTool({
    name: "beeper_cancel_send",
    howToCheck: "errands_activity lists the messages that still wait.",
    irreversible: "A cancelled message is not kept.",
    plan: planCancellation,
    perform: performCancellation,
  }),

  inverseTool({
    name: "beeper_restore_text",
    howToCheck: CHECK_MESSAGE,
    irreversible: false,
    plan: planEditBack,
    perform: performEdit,
    settle: settleEdit,
  }),

  inverseTool({
    name: "beeper_restore_reaction",
    howToCheck: CHECK_MESSAGE,
    irreversible: false,
    plan: planReactionBack,
    perform: performReaction,
    settle: settleReaction,
  }),

  inverseTool<Restoration, PlannedRestoration>({
    name: "beeper_restore_chat",
    howToCheck: CHECK_CHAT,
    irreversible: false,
    plan: planRestoration,
    perform: performRestoration,
    settle: settleChange,
  }),

  inverseTool({
    name: RESTORE_MARKS,
    howToCheck: "beeper_catch_up lists the messages that are not marked.",
    irreversible: false,
    plan: planMarksBack,
    perform: performMarksBack,
    settle: settleMarksBack,
  }),
];
