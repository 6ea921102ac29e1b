import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { type ColumnOptions, readColumn } from "../../plugins/notion/csv/columns.ts";
import { readTable } from "../../plugins/notion/csv/table.ts";
import { writeCsv } from "../../plugins/notion/csv/write.ts";
import { SEED } from "../support/fixture.ts";
import { context, range } from "./content-support.ts";

const read = (content: string | Buffer, columns = ["Name", "Cost"], encoding?: string) =>
  readTable(context, Buffer.from(content), { name: "parts.csv", columns, encoding });
const cellsIn = async (...args: Parameters<typeof read>) => (await read(...args)).rows.map(({ cells }) => cells);
const bytes = (latin1: string) => Buffer.from(latin1, "latin1");

async function column(type: string, cells: readonly string[], options?: ColumnOptions) {
  const table = {
    header: ["Due"],
    rows: cells.map((cell, index) => ({ number: index + 2, cells: [cell] })),
    notes: [],
  };
  const readings = readColumn(table, 0, type, options);
  return readings.map((reading) => ("value" in reading ? reading.value : `problem: ${reading.problem}`));
}

describe("a file", () => {
  const plain = "Name,Cost\nCafé,5\n";

  test.for<[string, string | Buffer]>([
    ["with a byte-order mark", `\uFEFF${plain}`],
    ["in UTF-16", Buffer.from("\uFEFFName\tCost\r\nCafé\t5\r\n", "utf16le")],
    ["in UTF-16 with no mark", Buffer.from(plain, "utf16le").swap16()],
    ["in Windows-1252", bytes(plain)],
    ["with semicolons and old line ends", "NAME ; cost\rCafé ; 5"],
    ["with a sep= line", "sep=|\nName|Cost\nCafé|5"],
    ["with spaces before quotes", 'Name, Cost\n "Café" , "5"'],
    ["with a title, empty rows and empty columns", "Parts, 2027;;;\n;;;\n;Name;Cost;\n\n;Café;5;\n;;;\n"],
    ["in a code fence", `\`\`\`csv\n${plain}\`\`\`\n`],
    ["with its header twice", `${plain}Name,Cost\n`],
  ])("%s reads the same", async ([, content]) => {
    expect(await read(content)).toMatchObject({ header: ["Name", "Cost"], rows: [{ cells: ["Café", "5"] }] });
  });

  test("has rows numbered as a spreadsheet shows them, and says what it leaves out", async () => {
    expect(await read('sep=,\nParts\n\nName,Cost,Other\n"a\r\nb",1\n,,\n5" nail,="007"')).toMatchObject({
      header: ["Name", "Cost", "Other"],
      rows: [
        { number: 4, cells: ["a\nb", "1", ""] },
        { number: 6, cells: ['5" nail', "007", ""] },
      ],
      notes: ['Left out, being above the header: row 1 "Parts".'],
    });
  });

  test("loses its last row only if that is a total, and says so", async () => {
    const { rows, notes } = await read("Name;Cost\na;1,5\nb;2\nTotal;3,5");
    expect([rows.length, notes]).toEqual([2, ['Left out, being the total: row 4 "Total 3,5".']]);
    expect(await cellsIn("Name,Cost\nShell,1\nEsso,2\nTotal,9")).toHaveLength(3);
  });

  test("with no known header is not split at its decimal commas", async () => {
    expect(await cellsIn("Day;Out;In;Note\nMon;1,5;2,5;\nTue;3,5;4,5;")).toEqual([
      ["Mon", "1,5", "2,5", ""],
      ["Tue", "3,5", "4,5", ""],
    ]);
  });

  test("in a code page is sampled where a wrong one would show", async () => {
    const file = { name: "bank.csv", columns: [], usualEncoding: "windows-1252" };
    const { notes } = await readTable(context, bytes("Proveden\xED;\xC8\xEDslo \xFA\xE8tu\n1;2"), file);
    expect(notes).toEqual(['Read as windows-1252, as in "Èíslo úètu".']);
  });

  test("of one column, or of TSV without quoting, keeps its cells whole", async () => {
    expect(await cellsIn("Name\nSmith, Ada\n")).toEqual([["Smith, Ada"]]);
    expect(await cellsIn('Name\tCost\n"Best" rope\t5\n\t6')).toEqual([
      ['"Best" rope', "5"],
      ["", "6"],
    ]);
  });

  test("in a legacy code page is known by its header, or by the option", async () => {
    expect(await cellsIn(bytes("\xC3\xFB\xB3\xC6\n\xC9\xFE\xD7\xD3"), ["名称"])).toEqual([["绳子"]]);
    expect(await cellsIn(bytes("\xC8\xEC\xFF\n\xCA\xE0\xED\xE0\xF2"), ["имя"])).toEqual([["Канат"]]);
    expect(await cellsIn(bytes("Name\n\x80 \x93a\x94"), undefined, "1252")).toEqual([["€ “a”"]]);
    expect(await cellsIn(bytes("Name\nM\x81ller"), undefined, "IBM850")).toEqual([["Müller"]]);
    expect((await read(bytes(plain))).notes).toEqual(['Read as windows-1252, as in "Café".']);
  });

  test.for<[string, string | Buffer, RegExp]>([
    [
      "Czech or Western",
      bytes("Name\nDvo\xF8\xE1k"),
      /"Dvoøák" in windows-1252, "Dvořák" in windows-1250.*Set encoding/,
    ],
    ["Cyrillic under an English header", bytes("Name\n\xCA\xE0\xED\xE0\xF2"), /"Канат" in windows-1251/],
    ["Mac Roman", bytes("Name\nCaf\x8E"), /"Café" in macintosh/],
    ["UTF-8 but for one byte", Buffer.concat([Buffer.from("Name\nå\nä\n"), bytes("b\xE5t")]), /not all utf-8, near/],
    ["a broken .xlsx", "PK\u0003\u0004\u0014\0", /workbook.*is damaged.*CSV UTF-8/],
    ["an .xls", bytes("\xD0\xCF\x11\xE0\xA1"), /\(.xls\)/],
    ["a web page", "<html><table>", /web page/],
    ["empty", "\n,,\n", /is empty/],
    ["ragged", "Name,Cost\na,1\nb,1,5", /row 3 has "5" in column C/],
    ["headed twice alike", "Name,Cost,NAME\n", /columns A and C are both headed "Name"/],
    ["cut inside quotes", 'Name,Cost\na,1\n"b,2\nc,3', /quotation mark in row 3/],
    ["too long", `Name\n${"a\n".repeat(10_001)}`, /more than 10000 rows/],
  ])("that is %s gets a message", async ([, content, message]) => {
    await expect(read(content)).rejects.toThrow(message);
  });

  test("of 10,000 rows is read whole", async () => {
    const { rows } = await read(
      `Name,Cost\n${range(10_000)
        .map((n) => `Båt 😀,${n}\n`)
        .join("")}${",\n".repeat(200_000)}`,
    );
    expect(rows.filter(({ number, cells }) => cells.join() === `Båt 😀,${number - 2}`)).toHaveLength(10_000);
  });
});

describe("a column", () => {
  test.for([
    [
      ["1,234", "2,5", ""],
      [1.234, 2.5, null],
    ],
    [
      ["1,234", "2.5"],
      [1234, 2.5],
    ],
    [
      ["1.234", "1.234.567"],
      [1234, 1234567],
    ],
    [
      ["$1,234.50", "($5.00)", "-$3", " $-   "],
      [1234.5, -5, -3, 0],
    ],
    [
      ["1\u00A0234,50 kr", "5,- kr", "7-"],
      [1234.5, 5, -7],
    ],
    [
      ["1.1%", "12 %", "1.5E+3", "１２"],
      [0.011, 0.12, 1500, 12],
    ],
  ] as const)("of numbers %j is %j", async ([cells, values]) => {
    expect(await column("number", cells)).toEqual(values);
  });

  test("of numbers changes no value silently", async () => {
    const values = await column("number", ["€5", "$5", "10²", "12345678901234567890", "#N/A", "5 PCS", "1$2"]);
    expect(values).toEqual([
      5,
      expect.stringMatching(/another currency/),
      ...range(5).map(() => expect.stringMatching(/^problem/)),
    ]);
  });

  test("that does not tell its decimal mark asks, and the option settles it", async () => {
    await expect(column("number", ["5", "1,234"])).rejects.toThrow(
      /"1,234" in row 3 could be 1.234 or 1234.*decimal_mark/,
    );
    expect(await column("number", ["1,234"], { decimal_mark: "," })).toEqual([1.234]);
    expect(await column("number", ["1,234", "0.5"], { decimal_mark: "," })).toEqual([
      1.234,
      expect.stringContaining("problem"),
    ]);
  });

  test.for([
    [["03/05/2027", "25/05/2027"], "2027-05-03"],
    [["3/5/27 7:30 PM", "5/25/27"], "2027-03-05 19:30"],
    [["03.05.27 19:30:00", "25.05.27"], "2027-05-03 19:30"],
    [["05/05/2027"], "2027-05-05"],
    [["2027/5/3"], "2027-05-03"],
    [["2027年5月3日"], "2027-05-03"],
    [["20270503"], "2027-05-03"],
    [["3-May-27"], "2027-05-03"],
    [["03-May-27"], "2027-05-03"],
    [["May-03-27"], "2027-05-03"],
    [["Mon, May 3rd, 2027"], "2027-05-03"],
    [["lun. 3 de mayo de 2027"], "2027-05-03"],
    [["May 3, 2027 3:00 AM (PDT)"], "2027-05-03T03:00-07:00"],
    [["2027-05-03 03:00:00-07"], "2027-05-03T03:00-07:00"],
    [["Mittwoch, 3. März 2027"], "2027-03-03"],
    [["May 3, 2027 12:05 AM (GMT+2)"], "2027-05-03 00:05+02:00"],
    [["2027-05-03T19:30:15.000Z"], "2027-05-03 19:30:15+00:00"],
  ] as const)("of dates %j starts with %s", async ([cells, start]) => {
    expect((await column("date", cells))[0]).toEqual({ start });
  });

  test("that does not tell its date order asks", async () => {
    await expect(column("date", ["03/05/2027"])).rejects.toThrow(
      /row 2 is 2027-05-03 \(dmy\) or 2027-03-05 \(mdy\).*date_order/,
    );
    await expect(column("date", ["27-03-15"])).rejects.toThrow(/2015-03-27 \(dmy\) or 2027-03-15 \(ymd\)/);
    await expect(column("date", ["25/05/2027", "05/26/2027"])).rejects.toThrow(/mixes orders.*row 3.*row 2/);
    expect(await column("date", ["03/05/2027"], { date_order: "MM/DD/YYYY" })).toEqual([{ start: "2027-03-05" }]);
  });

  test("of dates takes nothing that is not one", async () => {
    const cells = ["31/02/2027", "46510", "tomorrow", "3 May", "May-27", "2027-05-03 25:00", "2027-05-03 10:00 CST"];
    expect(await column("date", cells)).toEqual(cells.map(() => expect.stringMatching(/^problem/)));
  });

  test("of dates takes no range, no qualified date and no wrong weekday for a day", async () => {
    const cells = [
      "10-12 May",
      "May 10-12",
      "10 & 12 May",
      "> 3 May 2027",
      "3 May 2027?",
      "Friday 3 May 2027",
      "2027-05-03 9:00-5:00",
      "2027-05-03 9:00-10",
    ];
    expect(await column("date", cells)).toEqual(cells.map(() => expect.stringMatching(/^problem/)));
  });

  test("of dates with a month's name follows a stated order", async () => {
    expect(await column("date", ["27-May-03"], { date_order: "ymd" })).toEqual([{ start: "2027-05-03" }]);
  });

  test("of ticks is read in Excel's languages", async () => {
    expect(await column("checkbox", ["TRUE", "FALSCH", "Sant", "x", "0", "", "maybe"])).toEqual([
      true,
      false,
      true,
      true,
      false,
      null,
      "problem: is neither TRUE nor FALSE",
    ]);
  });
});

describe("an export", () => {
  const write = async (header: string[], rows) => (await Array.fromAsync(writeCsv(context, header, rows))).join("");

  test("opens in Excel with no cell as a formula", async () => {
    const row = [
      "=1+1",
      "@a",
      "+46 70",
      "a;=b",
      -5,
      1.234,
      true,
      ["a", "b"],
      { start: "2027-05-03", end: "2027-05-04" },
      null,
    ];
    expect(await write(["-Näme"], [row])).toBe(
      `\uFEFF'-Näme\r\n'=1+1,'@a,'+46 70,"a;=b",-5,1.2340,TRUE,"a, b",2027-05-03 → 2027-05-04,\r\n`,
    );
  });

  test("reads back unchanged", async () => {
    const words = fc.string({
      unit: fc.constantFrom(...`=+-@'",;|\t\n [aå`.split(""), "\u00A0", "😀", "sep="),
      minLength: 1,
      maxLength: 6,
    });
    const day = fc.constantFrom("2027-05-03", "2027-05-03 19:30+02:00");
    const values = {
      title: words,
      number: fc
        .oneof(
          fc.double({ noNaN: true, noDefaultInfinity: true }),
          fc.integer().map((n) => (n % 10_000) / 1000),
        )
        .map((n) => n + 0),
      checkbox: fc.boolean(),
      multi_select: fc.array(words, { minLength: 1, maxLength: 3 }),
      date: fc.record({ start: day, end: day }, { requiredKeys: ["start"], noNullPrototype: true }),
    };
    const types = Object.keys(values) as (keyof typeof values)[];
    const tables = fc.shuffledSubarray(types, { minLength: 1 }).chain((chosen) => {
      const row = fc.tuple(
        ...chosen.map((type, index) => (index === 0 ? values[type] : fc.option<unknown>(values[type]))),
      );
      return fc.tuple(fc.constant(chosen), fc.array(row, { maxLength: 4 }));
    });
    await fc.assert(
      fc.asyncProperty(tables, async ([header, rows]) => {
        const table = await read(await write(header, rows), header);
        for (const [index, type] of header.entries()) {
          expect(readColumn(table, index, type)).toEqual(rows.map((row) => ({ value: row[index] })));
        }
      }),
      { seed: SEED, numRuns: 100 },
    );
  });
});
