// Each endpoint that is used, with the SDK's types for its request and its answer. None of the SDK's code ships.
import type * as Notion from "@notionhq/client";
import { type TSchema, Type } from "@sinclair/typebox";

export interface Endpoint<Request, Answer> {
  method: "GET" | "POST" | "PATCH" | "DELETE";
  /** Each `:name` is filled from the request. */
  path: string;
  /** What tells an answer of this endpoint from any other. */
  shape: TSchema;
  /** Never set: it only carries the types. */
  types?: (request: Request) => Answer;
}

function endpoint<Request, Answer>(
  method: Endpoint<Request, Answer>["method"],
  path: string,
  shape: TSchema,
): Endpoint<Request, Answer> {
  return { method, path, shape };
}

const id = Type.String();
const properties = Type.Record(Type.String(), Type.Object({ type: Type.String() }));
const WithId = Type.Object({ id });
const WithProperties = Type.Object({ id, properties });
const WithType = Type.Object({ id, type: Type.String() });
const WithSources = Type.Object({ data_sources: Type.Array(WithId, { minItems: 1 }) });
const listOf = (item: TSchema): TSchema => Type.Object({ results: Type.Array(item) });

/** A list whose shape has shown that its results are not the partial ones. */
type Listed<List, Item> = Omit<List, "results"> & { results: Item[] };

type PageOrSource = Notion.PageObjectResponse | Notion.DataSourceObjectResponse;

export const search = endpoint<Notion.SearchParameters, Listed<Notion.SearchResponse, PageOrSource>>(
  "POST",
  "search",
  listOf(WithProperties),
);
export const getPage = endpoint<Notion.GetPageParameters, Notion.PageObjectResponse>(
  "GET",
  "pages/:page_id",
  WithProperties,
);
export const getProperty = endpoint<Notion.GetPagePropertyParameters, Notion.PropertyItemListResponse>(
  "GET",
  "pages/:page_id/properties/:property_id",
  listOf(Type.Object({ type: Type.String() })),
);
export const createPage = endpoint<Notion.CreatePageParameters, Notion.CreatePageResponse>("POST", "pages", WithId);
export const updatePage = endpoint<Notion.UpdatePageParameters, Notion.UpdatePageResponse>(
  "PATCH",
  "pages/:page_id",
  WithId,
);
export const movePage = endpoint<Notion.MovePageParameters, Notion.MovePageResponse>(
  "POST",
  "pages/:page_id/move",
  WithId,
);

export const getBlock = endpoint<Notion.GetBlockParameters, Notion.BlockObjectResponse>(
  "GET",
  "blocks/:block_id",
  WithType,
);
export const listChildren = endpoint<
  Notion.ListBlockChildrenParameters,
  Listed<Notion.ListBlockChildrenResponse, Notion.BlockObjectResponse>
>("GET", "blocks/:block_id/children", listOf(WithType));
export const appendChildren = endpoint<Notion.AppendBlockChildrenParameters, Notion.AppendBlockChildrenResponse>(
  "PATCH",
  "blocks/:block_id/children",
  listOf(WithId),
);
export const updateBlock = endpoint<Notion.UpdateBlockParameters, Notion.UpdateBlockResponse>(
  "PATCH",
  "blocks/:block_id",
  WithId,
);
export const deleteBlock = endpoint<Notion.DeleteBlockParameters, Notion.DeleteBlockResponse>(
  "DELETE",
  "blocks/:block_id",
  WithId,
);

export const getDatabase = endpoint<Notion.GetDatabaseParameters, Notion.DatabaseObjectResponse>(
  "GET",
  "databases/:database_id",
  Type.Object({ data_sources: Type.Array(WithId) }),
);
export const createDatabase = endpoint<Notion.CreateDatabaseParameters, Notion.DatabaseObjectResponse>(
  "POST",
  "databases",
  WithSources,
);
export const updateDatabase = endpoint<Notion.UpdateDatabaseParameters, Notion.UpdateDatabaseResponse>(
  "PATCH",
  "databases/:database_id",
  WithId,
);
export const getSource = endpoint<Notion.GetDataSourceParameters, Notion.GetDataSourceResponse>(
  "GET",
  "data_sources/:data_source_id",
  WithProperties,
);
export const updateSource = endpoint<Notion.UpdateDataSourceParameters, Notion.UpdateDataSourceResponse>(
  "PATCH",
  "data_sources/:data_source_id",
  WithId,
);
export const querySource = endpoint<
  Notion.QueryDataSourceParameters,
  Listed<Notion.QueryDataSourceResponse, PageOrSource>
>("POST", "data_sources/:data_source_id/query", listOf(WithProperties));

type ListTemplates = Notion.Client["dataSources"]["listTemplates"];
export const listTemplates = endpoint<Parameters<ListTemplates>[0], Awaited<ReturnType<ListTemplates>>>(
  "GET",
  "data_sources/:data_source_id/templates",
  Type.Object({ templates: Type.Array(WithId) }),
);

export const listViews = endpoint<Notion.ListDatabaseViewsParameters, Notion.ListDatabaseViewsResponse>(
  "GET",
  "views",
  listOf(WithId),
);
export const getView = endpoint<Notion.GetViewParameters, Notion.DataSourceViewObjectResponse>(
  "GET",
  "views/:view_id",
  WithType,
);
export const createView = endpoint<Notion.CreateViewParameters, Notion.CreateViewResponse>("POST", "views", WithId);
export const deleteView = endpoint<Notion.DeleteViewParameters, Notion.DeleteViewResponse>(
  "DELETE",
  "views/:view_id",
  WithId,
);
export const queryView = endpoint<Notion.CreateViewQueryParameters, Notion.CreateViewQueryResponse>(
  "POST",
  "views/:view_id/queries",
  Type.Object({ id, results: Type.Array(WithId) }),
);
export const getViewResults = endpoint<Notion.GetViewQueryResultsParameters, Notion.GetViewQueryResultsResponse>(
  "GET",
  "views/:view_id/queries/:query_id",
  listOf(WithId),
);

export const listComments = endpoint<Notion.ListCommentsParameters, Notion.ListCommentsResponse>(
  "GET",
  "comments",
  listOf(Type.Object({ id, discussion_id: id })),
);
export const createComment = endpoint<Notion.CreateCommentParameters, Notion.CreateCommentResponse>(
  "POST",
  "comments",
  WithId,
);

export const getComment = endpoint<Notion.GetCommentParameters, Notion.CommentObjectResponse>(
  "GET",
  "comments/:comment_id",
  Type.Object({ id, discussion_id: id }),
);
export const deleteComment = endpoint<Notion.DeleteCommentParameters, Notion.DeleteCommentResponse>(
  "DELETE",
  "comments/:comment_id",
  WithId,
);
export const createUpload = endpoint<Notion.CreateFileUploadParameters, Notion.CreateFileUploadResponse>(
  "POST",
  "file_uploads",
  WithId,
);
export const sendUpload = endpoint<Notion.SendFileUploadParameters, Notion.SendFileUploadResponse>(
  "POST",
  "file_uploads/:file_upload_id/send",
  WithId,
);

export const listUsers = endpoint<Notion.ListUsersParameters, Notion.ListUsersResponse>("GET", "users", listOf(WithId));
export const getSelf = endpoint<Notion.GetSelfParameters, Notion.GetSelfResponse>("GET", "users/me", WithId);
