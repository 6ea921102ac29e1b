// The official API's vocabulary, taken from the SDK's types, so that the compiler checks what Errands composes.
import type { BlockObjectRequest, CreateDataSourceParameters, QueryDataSourceParameters } from "@notionhq/client";

/** The keys of any member of a union. */
type KeysOf<Union> = Union extends unknown ? keyof Union : never;
/** The API keeps a thing's settings under the name of its type, as in `{"select": {…}}`. */
type Under<Union, Key> = Union extends unknown ? (Key extends keyof Union ? Union[Key] : never) : never;
type TypesOf<Union> = NonNullable<Under<Union, "type">>;
type Without<Union, Key extends string> = Union extends unknown ? Omit<Union, Key> : never;

export type BlockType = TypesOf<BlockObjectRequest>;
/** Children are kept beside the fields until the block is sent. */
export type BlockFields<Type extends BlockType> = Without<Under<BlockObjectRequest, Type>, "children">;
export type TextBlockType = {
  [Type in BlockType]: "rich_text" extends keyof BlockFields<Type> ? Type : never;
}[BlockType];
export type FieldsBesideText<Type extends TextBlockType> = Without<BlockFields<Type>, "rich_text">;
export type CodeLanguage = BlockFields<"code">["language"];

type RichTextItem = BlockFields<"paragraph">["rich_text"][number];
export type Annotations = NonNullable<RichTextItem["annotations"]>;
export type Color = NonNullable<Annotations["color"]>;
export type Mention = Under<RichTextItem, "mention">;

export type ColumnDefinition = CreateDataSourceParameters["properties"][string];
export type ColumnType = TypesOf<ColumnDefinition>;
export type ColumnSettings<Type extends ColumnType> = Under<ColumnDefinition, Type>;
export type OptionColor = NonNullable<NonNullable<ColumnSettings<"select">["options"]>[number]["color"]>;

export type Filter = Extract<NonNullable<QueryDataSourceParameters["filter"]>, { and: unknown }>["and"][number];
export type FilterType = Exclude<TypesOf<Filter>, "verification">;
export type Operator<Type extends FilterType> = string & KeysOf<Under<Filter, Type>>;
