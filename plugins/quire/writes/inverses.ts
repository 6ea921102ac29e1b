// The names of the writes that take others back. They are stored, so they never change.
export const INVERSES = {
  revertTasks: "quire_revert_tasks",
  moveBack: "quire_move_back",
  removeNewTasks: "quire_remove_new_tasks",
  bringBackTasks: "quire_bring_back_tasks",
  revertComment: "quire_revert_comment",
  revertTimeLog: "quire_revert_time_log",
  removeReminder: "quire_remove_reminder",
};
