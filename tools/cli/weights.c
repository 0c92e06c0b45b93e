#include "tools/cli/weights.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const char *weight_word(const Run *run) {
    return has_costs(run) ? "cost" : "weight";
}

Spelled spelled_weight(double weight) {
    Spelled plain;
    (void)snprintf(plain.text, sizeof plain.text, "%.15g", weight);
    if (strpbrk(plain.text, "en")) {
        return plain;
    }
    const char *digits = plain.text + (weight < 0);
    Spelled spelled;
    (void)snprintf(spelled.text, sizeof spelled.text, "%s%.19s%.11s", weight < 0 ? "-" : "",
                   grouped(strtoull(digits, NULL, 10)).text, digits + strcspn(digits, "."));
    return spelled;
}

bool has_cost_limit(const Run *run) {
    const char *limit = given(run, "cost-limit");
    return limit && isfinite(strtod(limit, NULL));
}

const char *objective_words(const Run *run) {
    if (!has_weights(run)) {
        return "the most pairs";
    }
    if (has_cost_limit(run)) {
        return "the greatest saving on the cost limit";
    }
    if (has_costs(run)) {
        return "the most pairs, at the least cost";
    }
    return given(run, "most-pairs") ? "the most pairs, with the greatest weight"
                                    : "the greatest weight";
}

void say_rounding(const Run *run, double rounding) {
    if (rounding > 0) {
        say(run, "rounding", "the %ss were rounded for the proof; that can cost at most %.2g",
            weight_word(run), rounding * 1.05);
    }
}

void json_weight(const Run *run, const char *key, double weight) {
    char text[32] = "null"; /* for a sum beyond the range of a double */
    for (int digits = 15; isfinite(weight) && (digits == 15 || strtod(text, NULL) != weight);
         digits++) {
        (void)snprintf(text, sizeof text, "%.*g", digits, weight);
    }
    json(run, ", \"%s\": %s", key, text);
}
