/* A most-significant-digit radix sort whose digit follows the range of the keys at hand. sort.c
 * includes it once for each ITEM, with KEY(item) and NAMED(function) defined. */

/* `to` may be `from`. */
static void NAMED(insertion_sort)(const ITEM *from, ITEM *to, size_t count) {
    for (size_t next = 0; next < count; next++) {
        ITEM item = from[next];
        size_t at = next;
        for (; at > 0 && KEY(to[at - 1]) > KEY(item); at--) {
            to[at] = to[at - 1];
        }
        to[at] = item;
    }
}

/* Each level settles at least 5 bits, so the recursion is at most 13 deep. */
// NOLINTNEXTLINE(misc-no-recursion)
static void NAMED(radix_sort)(ITEM *items, ITEM *scratch, size_t count) {
    uint64_t least = KEY(items[0]);
    uint64_t most = KEY(items[0]);
    size_t descents = 0;
    for (size_t at = 1; at < count; at++) {
        least = min64(least, KEY(items[at]));
        most = max64(most, KEY(items[at]));
        descents += KEY(items[at]) < KEY(items[at - 1]);
    }
    if (descents == 0) {
        return;
    }
    unsigned digit = (unsigned)min64(bit_length(count) + 1, DIGIT_BITS);
    unsigned shift = (unsigned)max64(bit_length(most - least), digit) - digit;
    size_t buckets = ((most - least) >> shift) + 1;

    size_t next[BUCKETS + 1];
    memset(next, 0, (buckets + 1) * sizeof *next);
    for (size_t at = 0; at < count; at++) {
        next[((KEY(items[at]) - least) >> shift) + 1]++;
    }
    size_t largest = 0;
    for (size_t bucket = 0; bucket < buckets; bucket++) {
        largest = max64(largest, next[bucket + 1]);
        next[bucket + 1] += next[bucket];
    }
    for (size_t at = 0; at < count; at++) {
        scratch[next[(KEY(items[at]) - least) >> shift]++] = items[at];
    }
    for (size_t bucket = 0, start = 0; largest > FEW_KEYS && bucket < buckets;
         start = next[bucket++]) {
        if (next[bucket] - start > FEW_KEYS) {
            NAMED(radix_sort)(scratch + start, items + start, next[bucket] - start);
        }
    }
    NAMED(insertion_sort)(scratch, items, count);
}

void NAMED(bps_sort)(ITEM *items, ITEM *scratch, size_t count) {
    if (count <= FEW_KEYS / 2) {
        NAMED(insertion_sort)(items, items, count);
    } else {
        NAMED(radix_sort)(items, scratch, count);
    }
}

#undef ITEM
#undef KEY
#undef NAMED
