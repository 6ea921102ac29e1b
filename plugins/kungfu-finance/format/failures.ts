/** What went wrong and what to do about it, by the failure's code. */
const EXPLANATIONS: Record<string, [cause: string, fix?: string]> = {
  unauthorized: ["功夫拒绝了密钥", "请换用有效的 OpenKey。"],
  forbidden: ["功夫拒绝访问", "请检查密钥的权限。"],
  payment_required: ["功夫要求付费", "请检查账户的套餐或余额。"],
  not_found: ["功夫未找到请求的内容", "请检查 id 和 baseUrl。"],
  rate_limited: ["功夫正在限制请求频率", "请稍后再试。"],
  redirected: ["功夫返回了重定向，Errands 不会跟随", "请检查 baseUrl。"],
  rejected: ["功夫拒绝了请求"],
  service_error: ["功夫服务端出错"],
  unreachable: ["无法连接功夫", "请检查网络和 baseUrl。"],
  connection_lost: ["与功夫的连接中断"],
  timeout: ["等待功夫答复超时"],
  deadline: ["等待功夫答复超时"],
  cancelled: ["调用已取消"],
  bad_reply: ["无法读取功夫的答复", "请检查 baseUrl 是否正确。"],
  too_large: ["功夫的答复过大，无法读取"],
  unknown: ["结果未知：股票可能已经加入，请勿重复添加", "请查看票池中现有的股票。"],

  denied: ["未执行：用户没有批准"],
  approval_required: ["未执行：需要用户在确认提示中批准", "一次批准只对提示中的内容生效一次。"],
  possible_repeat: ["未执行：刚有过同类请求，可能会重复添加", "请先询问用户。"],
  read_only: ["未执行：只读模式已开启"],
  sender_not_allowed: ["未执行：只有所有者可以使用 Errands", "所有者可以把发送者加入 allowSenders。"],
  key_in_text: ["未执行：请求中含有已配置的密钥", "请把密钥去掉。"],
  disabled: ["功夫已停用", "请把 enabled 设为 true。"],
  not_set_up: ["功夫尚未配置", "请从功夫账户获取以 kf_ 开头的 OpenKey，填入该环境变量或设置项。"],

  state_busy: ["状态文件被其他程序锁定", "请关闭该程序。"],
  state_damaged: ["状态文件已损坏，未被改动", "请恢复备份，或把它移走。"],
  state_too_new: ["状态文件由更新版本的 Errands 写入", "请更新插件。"],
};

/** These have too many causes to list, so core's own words follow. */
const OPENINGS: Record<string, string> = {
  invalid_input: "参数有误",
  misconfigured: "设置有误",
  state_unwritable: "无法写入状态文件，请检查权限和磁盘空间",
  internal_error: "程序内部出错",
};

/** What reads the same in any language. */
const FACT = new RegExp(
  [
    /(?:HTTP \d+: )?"(?:[^"\\]|\\.)*"|HTTP \d+/,
    /\b(?:plugins|skills|commands)(?:\.[\w-]+)+/,
    /\b[A-Z][A-Z_]{4,}\b/,
    /\b\d+ (?:s|min|h|MB)\b(?: \d+ (?:s|min)\b)?/,
    /(?<=state file ).+?\.db/,
  ]
    .map(({ source }) => source)
    .join("|"),
  "g",
);

/** A failure that core worded in English, with its status, settings and quoted words. One in Chinese stays as it is. */
export function failureInChinese(code: string, message: string): string {
  if (/^\p{sc=Han}/u.test(message)) return message;
  const isWrongSetting = code === "read_only" && !message.includes("readOnly is on");
  const explanation = isWrongSetting ? undefined : EXPLANATIONS[code];
  if (!explanation) return `${OPENINGS[isWrongSetting ? "misconfigured" : code] ?? "未能完成"}：${message}`;
  const [cause, fix = ""] = explanation;
  const facts = [...new Set(message.match(FACT))];
  return `${cause}${facts.length > 0 ? `（${facts.join("；")}）` : ""}。${fix}`;
}
