import { toolsFor } from "../../core/index.ts";
import type { Settings } from "../settings.ts";
import { planCommentRevert } from "../writes/comment.ts";
import { planRemove } from "../writes/delete/plan.ts";
import { planBringBack } from "../writes/delete/restore.ts";
import { INVERSES } from "../writes/inverses.ts";
import { planMoveBack } from "../writes/move/revert.ts";
import { performReminderRemoval, planReminderRemoval, settleReminderRemoval } from "../writes/reminder.ts";
import { planTimeLogRevert } from "../writes/time-log.ts";
import { planRevert } from "../writes/update/revert.ts";
import { editingComment, loggingTime } from "./additions.ts";
import { checkedBy } from "./parameters.ts";
import { deleting, moving, restoring, updating } from "./writes.ts";

const { inverseTool } = toolsFor<Settings>();

export const inverses = [
  inverseTool({ name: INVERSES.revertTasks, plan: planRevert, ...updating }),
  inverseTool({ name: INVERSES.moveBack, plan: planMoveBack, ...moving }),
  inverseTool({ name: INVERSES.removeNewTasks, plan: planRemove, ...deleting }),
  inverseTool({ name: INVERSES.bringBackTasks, plan: planBringBack, ...restoring }),
  inverseTool({ name: INVERSES.revertComment, plan: planCommentRevert, ...editingComment }),
  inverseTool({ name: INVERSES.revertTimeLog, plan: planTimeLogRevert, ...loggingTime }),
  inverseTool({
    name: INVERSES.removeReminder,
    result: { task: "string" },
    ...checkedBy("the person can see the task's reminders in Quire"),
    irreversible: "Quire deletes a reminder for good. A new one can be added.",
    plan: planReminderRemoval,
    perform: performReminderRemoval,
    settle: settleReminderRemoval,
  }),
];
