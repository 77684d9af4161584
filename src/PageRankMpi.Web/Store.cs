using Microsoft.Data.Sqlite;
using PageRankMpi.Formats.Files;

namespace PageRankMpi.Web;

/// <summary>The SQLite file of a crawl. docs/crawling.md has its tables.</summary>
internal sealed class Store : IDisposable
{
    public const int Version = 1;
    private const int ApplicationId = 0x5052_4B57;

    private static readonly string Schema = $"""
        BEGIN;
        CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL);
        CREATE TABLE pages (id INTEGER PRIMARY KEY, url TEXT NOT NULL, depth INTEGER NOT NULL, hops INTEGER NOT NULL,
            state INTEGER NOT NULL DEFAULT 0, detail TEXT NOT NULL DEFAULT '', alias INTEGER, score REAL);
        CREATE TABLE links (source INTEGER NOT NULL, target INTEGER NOT NULL, anchor TEXT NOT NULL);
        CREATE TABLE texts (id INTEGER PRIMARY KEY, title TEXT NOT NULL, body TEXT NOT NULL, anchors TEXT NOT NULL DEFAULT '');
        CREATE VIRTUAL TABLE search USING fts5(title, body, anchors, content = texts, content_rowid = id);
        PRAGMA application_id = {ApplicationId};
        PRAGMA user_version = {Version};
        COMMIT;
        """;

    private readonly SqliteConnection _connection;
    private readonly Dictionary<string, SqliteCommand> _commands = [];

    private Store(string path, bool create)
    {
        Path = path;
        _connection = new SqliteConnection(
            new SqliteConnectionStringBuilder
            {
                DataSource = System.IO.Path.GetFullPath(path),
                Mode = create ? SqliteOpenMode.ReadWriteCreate : SqliteOpenMode.ReadWrite,
                Pooling = false,
            }.ToString()
        );
    }

    public string Path { get; }

    public static bool Recognises(InputFile file) => file.Head.AsSpan().StartsWith("SQLite format 3\0"u8);

    /// <summary>Runs work on a store, and names the file in whatever SQLite finds wrong.</summary>
    public static T Use<T>(string path, bool create, Func<Store, T> work)
    {
        try
        {
            using var store = new Store(path, create);
            store._connection.Open();
            if (create && store.Number("SELECT count(*) FROM sqlite_master") == 0)
                store.Run(Schema);
            if (
                store.Number("PRAGMA application_id") != ApplicationId
                || store.Number("PRAGMA user_version") != Version
            )
            {
                throw new InputException(
                    $"{path}: found another database, or one from a later release, "
                        + $"expected a crawl store of version {Version}"
                );
            }
            return work(store);
        }
        catch (SqliteException fault)
        {
            throw new InputException(
                $"{path}: {(create || File.Exists(path) ? $"cannot use it as a crawl store ({fault.Message.TrimEnd('.')})" : "there is no such file")}"
            );
        }
    }

    /// <summary>Runs a statement whose parameters are $1, $2 and so on.</summary>
    public void Run(string sql, params object?[] values) => Command(sql, values).ExecuteNonQuery();

    public long Number(string sql) => (long)Command(sql, []).ExecuteScalar()!;

    public IEnumerable<SqliteDataReader> Rows(string sql, params object?[] values)
    {
        using SqliteDataReader row = Command(sql, values).ExecuteReader();
        while (row.Read())
            yield return row;
    }

    public string? Setting(string name) =>
        Command("SELECT value FROM settings WHERE name = $1", [name]).ExecuteScalar() as string;

    public void Set(string name, string value) => Run("INSERT OR REPLACE INTO settings VALUES ($1, $2)", name, value);

    public void Dispose()
    {
        foreach (SqliteCommand command in _commands.Values)
            command.Dispose();
        _connection.Dispose();
    }

    private SqliteCommand Command(string sql, object?[] values)
    {
        if (!_commands.TryGetValue(sql, out SqliteCommand? command))
        {
            command = _commands[sql] = new SqliteCommand(sql, _connection);
            for (int i = 1; i <= values.Length; i++)
                command.Parameters.Add(new SqliteParameter($"${i}", DBNull.Value));
        }

        for (int i = 0; i < values.Length; i++)
            command.Parameters[i].Value = values[i] ?? DBNull.Value;
        return command;
    }
}
