/** Every page of a paged reply, in order. */
export async function allPages<Page extends { next_cursor: string | null }>(
  read: (options: { params: { query: { cursor?: string } } }) => Promise<Page>,
): Promise<[Page, ...Page[]]> {
  let page = await read({ params: { query: {} } });
  const pages: [Page, ...Page[]] = [page];
  while (page.next_cursor) {
    page = await read({ params: { query: { cursor: page.next_cursor } } });
    pages.push(page);
  }
  return pages;
}
