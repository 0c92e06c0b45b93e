"""Seeded tables of edges, as queries."""

import random

# What a number below 400 becomes as a name.
NAMES = (
    "n::TINYINT",
    "(n - 20)::INTEGER",
    "n::USMALLINT",
    "(n * 23058430092136939)::BIGINT",
    "18446744073709551615 - n::UBIGINT",
    "(n * 10000000000000000000000::HUGEINT)::DECIMAL(38, 0)",
    "'n' || n",
    """' a "long", odd\\\tname \u00e9\n' || n""",
    "md5(n::TEXT)::UUID",
    "DATE '1969-12-01' + n::INTEGER",
    "TIMESTAMP '1969-12-31 23:59:58' + INTERVAL (n * 250) MILLISECOND",
    "(['red', 'green', 'blue'])[n % 3 + 1]::ENUM('blue', 'green', 'red')",
)
VALUES = "n::INTEGER", "n / 7", "(n / 8)::FLOAT", "(n / 8 - 9)::DECIMAL(9, 3)", "n::DECIMAL(30, 2)"


def seeded_edges(seed: int) -> str:
    """The columns user, item and cost, among others."""
    chance = random.Random(seed)
    kinds = NAMES[seed % len(NAMES)], chance.choice(NAMES), chance.choice(VALUES)
    draws = (f"(hash(i, {seed}, {at}) % {chance.randint(40, 127)})::BIGINT" for at in range(3))
    user, item, cost = (f"(SELECT {kind} FROM (SELECT {n} AS n))" for kind, n in zip(kinds, draws))
    return (
        f"SELECT {user} AS user, {item} AS item, 'note ' || i AS note, {cost} AS cost, [i] AS tags "
        f"FROM range({chance.choice([1, 70, 5000, 7000])}) AS rows(i) ORDER BY i"
    )
