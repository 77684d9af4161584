namespace PageRankMpi.Web;

/// <summary>
/// The tables of a store, as the steps from each version to the next. A new store takes them all, so it cannot differ
/// from a migrated one. docs/crawling.md describes the columns.
/// </summary>
internal static class Schema
{
    public const int Version = 2;
    public const int ApplicationId = 0x5052_4B57;

    /// <summary>How SQLite cuts text into words: it folds case and accents, and takes English endings off.</summary>
    public const string Tokenizer = "tokenize = \"porter unicode61 remove_diacritics 2 categories 'L* N* Co M*'\"";

    private const string ToVersion1 = """
        CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL);
        CREATE TABLE pages (id INTEGER PRIMARY KEY, url TEXT NOT NULL, depth INTEGER NOT NULL, hops INTEGER NOT NULL,
            state INTEGER NOT NULL DEFAULT 0, detail TEXT NOT NULL DEFAULT '', alias INTEGER, score REAL);
        CREATE TABLE links (source INTEGER NOT NULL, target INTEGER NOT NULL, anchor TEXT NOT NULL);
        CREATE TABLE texts (id INTEGER PRIMARY KEY, title TEXT NOT NULL, body TEXT NOT NULL,
            anchors TEXT NOT NULL DEFAULT '');
        """;

    private const string ToVersion2 = $"""
        ALTER TABLE pages ADD status INTEGER;
        ALTER TABLE pages ADD etag TEXT;
        ALTER TABLE pages ADD modified TEXT;
        ALTER TABLE pages ADD digest INTEGER;
        ALTER TABLE pages ADD bytes INTEGER;
        ALTER TABLE pages ADD noindex INTEGER NOT NULL DEFAULT 0;
        ALTER TABLE pages ADD listed INTEGER NOT NULL DEFAULT 0;
        ALTER TABLE pages ADD due INTEGER NOT NULL DEFAULT 0;
        ALTER TABLE pages ADD change INTEGER NOT NULL DEFAULT 0;
        ALTER TABLE pages ADD earlier_score REAL;
        UPDATE pages SET status = CASE
            WHEN state IN (1, 2) THEN 200
            WHEN detail GLOB 'HTTP [0-9][0-9][0-9]' THEN CAST(substr(detail, 6) AS INTEGER)
            WHEN detail = 'no such file' THEN 404
        END;

        ALTER TABLE links ADD navigation INTEGER NOT NULL DEFAULT 0;
        CREATE INDEX links_by_source ON links (source);

        ALTER TABLE texts ADD headings TEXT NOT NULL DEFAULT '';
        ALTER TABLE texts ADD navigation TEXT NOT NULL DEFAULT '';

        DROP TABLE IF EXISTS search;
        CREATE VIRTUAL TABLE search USING fts5(title, headings, body, anchors, address, navigation,
            content = '', {Tokenizer});
        CREATE TABLE documents (id INTEGER PRIMARY KEY, title_words INTEGER NOT NULL, body_words INTEGER NOT NULL,
            link_share REAL NOT NULL, content_score REAL NOT NULL);
        CREATE TABLE words (word TEXT PRIMARY KEY, pages INTEGER NOT NULL) WITHOUT ROWID;
        INSERT OR REPLACE INTO settings VALUES ('indexed', 'no'), ('ranked', 'no');
        """;

    /// <summary>Brings a store to the present version in one transaction, so a kill leaves it as it was.</summary>
    public static void Migrate(Store store) =>
        store.InTransaction(() =>
        {
            // Another process may have done it while this one waited for the lock.
            long version = store.Number("PRAGMA user_version");
            if (version < 1)
                store.Run(ToVersion1);
            if (version < 2)
                store.Run(ToVersion2);
            store.Run($"PRAGMA application_id = {ApplicationId}; PRAGMA user_version = {Version}");
        });
}
