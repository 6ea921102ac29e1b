import type { Details } from "../plugins/core/index.ts";

export interface LiveCheck {
  tool: string;
  /** An earlier tool, whose first row (that passes `where`) `args` is given. */
  from?: string;
  where?: (row: Details) => boolean;
  args?: (row: Details) => Details;
  /** Fields that the rows should have if the service answers as Errands assumes. */
  assumes?: string[];
}

const rows = { format: "json" };

/** Reads that between them cover the shapes of each service's answers, by service id. */
export const liveChecks: Record<string, LiveCheck[]> = {
  quire: [
    { tool: "quire_whoami" },
    { tool: "quire_list_projects", args: () => rows, assumes: ["project", "name"] },
    { tool: "quire_list_statuses", from: "quire_list_projects", args: ({ project }) => ({ project }) },
    { tool: "quire_list_members", from: "quire_list_projects", args: ({ project }) => ({ project }) },
    {
      tool: "quire_list_project_tasks",
      from: "quire_list_projects",
      args: ({ project }) => ({ ...rows, project, limit: 5 }),
      assumes: ["task", "status", "priority", "url"],
    },
    { tool: "quire_get_task", from: "quire_list_project_tasks", args: ({ task }) => ({ task }) },
    { tool: "quire_list_task_comments", from: "quire_list_project_tasks", args: ({ task }) => ({ task }) },
  ],
  notion: [
    { tool: "notion_search", args: () => rows, assumes: ["id"] },
    {
      tool: "notion_get_page",
      from: "notion_search",
      where: ({ type }) => type !== "database",
      args: ({ id }) => ({ page_id: id }),
    },
    ...["notion_get_database", "notion_query_database"].map((tool) => ({
      tool,
      from: "notion_search",
      where: ({ type }: Details) => type === "database",
      args: ({ id }: Details) => ({ database_id: id }),
    })),
  ],
  "google-messages": [
    { tool: "gmessages_doctor" },
    { tool: "gmessages_search_contacts", args: () => rows, assumes: ["display_name"] },
    { tool: "gmessages_list_chats", args: () => rows, assumes: ["chat_id", "last_message_at"] },
    {
      tool: "gmessages_read_chat",
      from: "gmessages_list_chats",
      args: ({ chat_id }) => ({ ...rows, chat: chat_id }),
      assumes: ["sent_at", "direction"],
    },
    { tool: "gmessages_search", args: () => ({ query: "the", limit: 1 }) },
  ],
  beeper: [
    { tool: "beeper_get_accounts", args: () => rows, assumes: ["accountID"] },
    { tool: "beeper_search_chats", args: () => rows, assumes: ["chatID", "network", "lastActivity"] },
    { tool: "beeper_get_chat", from: "beeper_search_chats", args: ({ chatID }) => ({ chatID }) },
    {
      tool: "beeper_list_messages",
      from: "beeper_search_chats",
      args: ({ chatID }) => ({ ...rows, chatID }),
      assumes: ["id", "timestamp", "senderID"],
    },
    { tool: "beeper_search_messages", args: () => ({ limit: 5 }) },
  ],
  callmycall: [{ tool: "callmycall_list_caller_ids", args: () => rows, assumes: ["phone_number", "status"] }],
  cloudphone: [
    { tool: "cloudphone_get_user_profile" },
    { tool: "cloudphone_list_devices", args: () => rows, assumes: ["device_id"] },
    { tool: "cloudphone_get_device_info", from: "cloudphone_list_devices", args: ({ device_id }) => ({ device_id }) },
  ],
  "kungfu-finance": [
    { tool: "kungfu_list_buckets", args: () => rows, assumes: ["bucket_id", "name"] },
    {
      tool: "kungfu_get_bucket",
      from: "kungfu_list_buckets",
      args: ({ bucket_id }) => ({ ...rows, bucket_id }),
      assumes: ["instrument_id", "exchange_id"],
    },
  ],
};
