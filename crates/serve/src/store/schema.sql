-- Format 1. A change to this file or to the JSON of a record needs a new number and a migration.

-- `address` is the path that a resource is served at, for good. `class` is an IRI.
CREATE TABLE resource (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    address TEXT NOT NULL UNIQUE,
    class TEXT NOT NULL,
    record TEXT NOT NULL
) STRICT;
CREATE INDEX resource_by_class ON resource (class, id);

-- The last number that was given out under each collection's path.
CREATE TABLE sequence (path TEXT PRIMARY KEY, last INTEGER NOT NULL) STRICT, WITHOUT ROWID;

-- The rest follows from the records, whatever the description says.

CREATE TABLE link (
    target INTEGER NOT NULL REFERENCES resource,
    source INTEGER NOT NULL REFERENCES resource ON DELETE CASCADE,
    property TEXT NOT NULL,
    PRIMARY KEY (target, source, property)
) STRICT, WITHOUT ROWID;
CREATE INDEX link_by_source ON link (source);

-- How many resources of a class have each value of `id >> shift`. See listing.rs.
CREATE TABLE tally (
    class TEXT NOT NULL,
    shift INTEGER NOT NULL,
    block INTEGER NOT NULL,
    count INTEGER NOT NULL,
    PRIMARY KEY (class, shift, block)
) STRICT, WITHOUT ROWID;

CREATE TRIGGER resource_added AFTER INSERT ON resource BEGIN
    INSERT INTO tally VALUES
        (new.class, 5, new.id >> 5, 1), (new.class, 10, new.id >> 10, 1),
        (new.class, 15, new.id >> 15, 1), (new.class, 20, new.id >> 20, 1)
    ON CONFLICT DO UPDATE SET count = count + 1;
END;

CREATE TRIGGER resource_removed AFTER DELETE ON resource BEGIN
    INSERT INTO tally VALUES
        (old.class, 5, old.id >> 5, 0), (old.class, 10, old.id >> 10, 0),
        (old.class, 15, old.id >> 15, 0), (old.class, 20, old.id >> 20, 0)
    ON CONFLICT DO UPDATE SET count = count - 1;
END;

-- Each value as it is searched for. Inside an embedded object, `property` is two IRIs and a space.
CREATE TABLE value (
    id INTEGER PRIMARY KEY,
    resource INTEGER NOT NULL REFERENCES resource ON DELETE CASCADE,
    property TEXT NOT NULL,
    text TEXT NOT NULL,
    is_literal INTEGER NOT NULL
) STRICT;
CREATE INDEX value_by_resource ON value (resource);
CREATE INDEX value_by_text ON value (property, text);

CREATE VIRTUAL TABLE trigram USING fts5 (
    text, content = 'value', content_rowid = 'id', tokenize = 'trigram case_sensitive 1'
);

CREATE TRIGGER value_added AFTER INSERT ON value WHEN new.is_literal BEGIN
    INSERT INTO trigram (rowid, text) VALUES (new.id, new.text);
END;

CREATE TRIGGER value_removed AFTER DELETE ON value WHEN old.is_literal BEGIN
    INSERT INTO trigram (trigram, rowid, text) VALUES ('delete', old.id, old.text);
END;
