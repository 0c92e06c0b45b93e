/* Gives each rider a free driver as the rider arrives.
 * Build: cc online.c $(pkg-config --cflags --libs bpstream) */
#include <bpstream.h>

#include <stdio.h>

static const struct {
    const char *name;
    const char *drivers[2];
    size_t count;
} RIDERS[] = {{"ann", {"red", "blue"}, 2}, {"bob", {"red", "blue"}, 2}, {"cy", {"red"}, 1}};

int main(void) {
    bpstream_context *context = bpstream_context_new();
    bpstream_online *matcher = NULL;
    int failed = !context || bpstream_set(context, "algorithm", "greedy") ||
                 bpstream_online_new(context, NULL, &matcher);
    for (size_t rider = 0; !failed && rider < sizeof RIDERS / sizeof *RIDERS; rider++) {
        const char *driver;
        failed = bpstream_online_arrive(matcher, RIDERS[rider].drivers, RIDERS[rider].count,
                                        &driver) != BPSTREAM_OK;
        if (!failed) {
            printf("%s: %s\n", RIDERS[rider].name, driver ? driver : "nobody");
        }
    }
    if (failed) {
        (void)fprintf(stderr, "%s\n", bpstream_message(context));
    }
    bpstream_online_free(matcher);
    bpstream_context_free(context);
    return failed;
}
