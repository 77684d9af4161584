using Microsoft.Data.Sqlite;
using PageRankMpi.Formats.Files;

namespace PageRankMpi.Web;

/// <summary>
/// The SQLite file of a crawl. Whatever SQLite finds wrong with it becomes an error that names the file.
/// </summary>
internal sealed class Store : IDisposable
{
    private readonly Dictionary<string, SqliteCommand> _commands = [];
    private SqliteConnection _connection;

    private Store(string path, Access access)
    {
        Path = path;
        _connection = new SqliteConnection(
            new SqliteConnectionStringBuilder
            {
                DataSource = System.IO.Path.GetFullPath(path),
                Mode = access == Access.Create ? SqliteOpenMode.ReadWriteCreate : SqliteOpenMode.ReadWrite,
                Pooling = false,
            }.ToString()
        );
    }

    private enum Access
    {
        Read,
        Update,
        Create,
    }

    public string Path { get; }

    public bool HasText => Setting("job")?.EndsWith("without text", StringComparison.Ordinal) != true;

    public long NotFetched => Number("SELECT count(*) FROM pages WHERE state = 0");

    private static ReadOnlySpan<byte> Signature => "SQLite format 3\0"u8;

    public static bool Recognises(InputFile file) => file.Head.AsSpan().StartsWith(Signature);

    /// <summary>
    /// The same for a path. It reads nothing from a pipe, and leaves faults to whoever opens the file.
    /// </summary>
    public static bool IsAt(string path)
    {
        try
        {
            if (!File.Exists(path) || FileKinds.IsSpecial(path))
                return false;
            using FileStream file = File.OpenRead(path);
            Span<byte> head = stackalloc byte[Signature.Length];
            return head[..file.Read(head)].SequenceEqual(Signature);
        }
        catch (Exception fault) when (FileNames.IsFileFault(fault))
        {
            return false;
        }
    }

    /// <summary>Runs work that changes nothing. A store of an earlier version is migrated in a private copy.</summary>
    public static T Read<T>(string path, Func<Store, T> work) => Use(path, Access.Read, work);

    /// <summary>Runs work on a store, which is first migrated if it is of an earlier version.</summary>
    public static T Update<T>(string path, Func<Store, T> work) => Use(path, Access.Update, work);

    /// <summary>The same, but the store is made if it does not exist.</summary>
    public static T Create<T>(string path, Func<Store, T> work) => Use(path, Access.Create, work);

    /// <summary>Runs a statement whose parameters are $1, $2 and so on.</summary>
    public void Run(string sql, params object?[] values) => Command(sql, values).ExecuteNonQuery();

    public long Number(string sql) => (long)Command(sql, []).ExecuteScalar()!;

    public IEnumerable<SqliteDataReader> Rows(string sql, params object?[] values)
    {
        using SqliteDataReader row = Command(sql, values).ExecuteReader();
        while (row.Read())
            yield return row;
    }

    /// <summary>The first column of a query, read to its end, so that the store may be changed meanwhile.</summary>
    public List<string> Texts(string sql, params object?[] values) =>
        [.. Rows(sql, values).Select(row => row.GetString(0))];

    public string? Setting(string name) =>
        Command("SELECT value FROM settings WHERE name = $1", [name]).ExecuteScalar() as string;

    public void Set(string name, string value) => Run("INSERT OR REPLACE INTO settings VALUES ($1, $2)", name, value);

    /// <summary>Does all of some work or, after a fault or a kill, none of it.</summary>
    public void InTransaction(Action work)
    {
        Run("BEGIN IMMEDIATE");
        work();
        Run("COMMIT");
    }

    /// <summary>Makes changes possible. Those to a file that cannot be written go to a private copy.</summary>
    public void AllowChanges()
    {
        const int readOnly = 8;
        const int cannotOpenJournal = 14;
        try
        {
            Run("BEGIN; UPDATE settings SET value = value || ' '; ROLLBACK");
        }
        catch (SqliteException fault) when (fault.SqliteErrorCode is readOnly or cannotOpenJournal)
        {
            MoveToPrivateCopy();
        }
    }

    public void Dispose()
    {
        foreach (SqliteCommand command in _commands.Values)
            command.Dispose();
        _commands.Clear();
        _connection.Dispose();
    }

    private static T Use<T>(string path, Access access, Func<Store, T> work)
    {
        try
        {
            using var store = new Store(path, access);
            store.Open(access);
            return work(store);
        }
        catch (SqliteException fault)
        {
            string problem =
                access == Access.Create || File.Exists(path)
                    ? $"cannot use it as a crawl store ({fault.Message.TrimEnd('.')})"
                    : "there is no such file";
            throw new InputException($"{path}: {problem}");
        }
    }

    private void Open(Access access)
    {
        _connection.Open();
        bool isNew = access == Access.Create && Number("SELECT count(*) FROM sqlite_master") == 0;
        long version = Number("PRAGMA user_version");
        bool isOurs = Number("PRAGMA application_id") == Schema.ApplicationId && version is >= 1 and <= Schema.Version;
        if (!isOurs && !(isNew && version == 0))
        {
            throw new InputException(
                $"{Path}: found another database, or one from a later release, "
                    + $"expected a crawl store of version 1 to {Schema.Version}"
            );
        }

        if (version == Schema.Version)
            return;
        if (access == Access.Read)
            MoveToPrivateCopy();
        else if (access == Access.Update)
            AllowChanges();
        Schema.Migrate(this);
    }

    /// <summary>SQLite keeps a database without a name in a temporary file, which goes when it is closed.</summary>
    private void MoveToPrivateCopy()
    {
        var copy = new SqliteConnection("Data Source=;Pooling=False");
        copy.Open();
        _connection.BackupDatabase(copy);
        Dispose();
        _connection = copy;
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
