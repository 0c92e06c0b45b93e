/* The constants that tune the weighted solver, each with the input that needs it. None can change
 * the optimum. docs/weighted-solver.md says what each heuristic is worth, and names the inputs.
 * tests/passes/effort_test.c fails if a change here makes a family of inputs much slower.
 *
 * A name that ends in ONE_IN is a fraction: one in so many. */
#ifndef BPS_PASSES_WEIGHTED_TUNING_H
#define BPS_PASSES_WEIGHTED_TUNING_H

/* ---- The size of the kernel ---- */

/* Edges of the usual kernel, for each vertex and pair. Random costs need no more. */
#define EDGES_PER_VERTEX 4.5
#define EDGES_PER_PAIR 2
/* A read of points costs more than a scan, and this saves unequal clouds a third of their reads. */
#define MULTISCALE_GROWTH 1.5

enum {
    SPARE_EDGES = 1 << 17, /* so that a small graph is taken whole, and needs one read */
    /* Then the kernel may grow, and keeps all that fits. Points on a line stall without that. */
    PATIENT_ROUNDS = 20
};

/* ---- Pruning ---- */

/* A share is the unused edges that a vertex keeps. */
#define USUAL_SHARE 3.5  /* for random costs */
#define NARROW_SHARE 3.0 /* for weights without capacities, which start with WIDE_BREADTH */
#define WIDE_SHARE 5.0   /* for points, and for costs that are products or distances */
/* Under a tight --memory, the rest of the edge budget is left for columns. */
#define KEPT_PART_OF_BUDGET 0.85

enum {
    /* So many pairs earn a vertex a further share and column: for products with capacities.
     */
    PAIRS_PER_SHARE = 4,
    /* Under a tight --memory, a read may always fill this part of the edge budget with columns. */
    LEAST_COLUMNS_ONE_IN = 4,
    /* A solved kernel is pruned if the columns would not fit, counting at most this part. */
    MOST_COLUMNS_ONE_IN = 3,
    /* The last rounds on random costs add so little that they are not pruned, if there is room. */
    ENDGAME_ROUNDS = 3,
    ENDGAME_COLUMNS_PER_VIOLATION = 8
};

/* ---- Pricing ---- */

enum {
    /* A breadth is the columns that a read brings an online vertex. */
    LEAST_BREADTH = 3,   /* for random costs */
    WIDE_BREADTH = 6,    /* in the first read of points, and of weights without capacities */
    FIRST_SAMPLES = 1,   /* random ones too, as in products all want the same few neighbours */
    OFFLINE_COLUMNS = 2, /* of an offline vertex, which may be nobody's best: for costs that tie */
    NEAR_COLUMNS = 3,    /* near a vertex's partner: for shifted clouds and lines */
    LEEWAY_GROWTH = 8    /* for plain distances on a line, which tie but for their rounding */
};

/* ---- How far a round solves the kernel ---- */

enum {
    /* How many online vertices a read found with a violated edge. */
    MANY_VIOLATIONS_ONE_IN = 4,   /* more than this after two rounds, as in products, is hard */
    SOME_VIOLATIONS_ONE_IN = 8,   /* below this epsilon must fall, which saves ratings a read */
    FEW_VIOLATIONS_ONE_IN = 32,   /* below this the kernel is solved fully: for all families */
    LAST_VIOLATIONS_ONE_IN = 256, /* below this the endgame begins */
    MOST_PARTIAL_ROUNDS = 18,     /* which ensures an end; products of high degree reach it */
    VIOLATION_TO_EPSILON = 4,     /* epsilon is this part of the usual violation */
    WITHHOLDING_ROUNDS = 4,       /* of the bonus: for costs that are products */
    /* On a lattice, violations are ties if a round lessens them by no more than this. */
    TIED_FALL_ONE_IN = 3,
    ROUNDED_TIE_UNITS = 16, /* what rounding makes of ties between distances */
};

/* ---- The auction ---- */

enum {
    EPSILON_RATIO = 8, /* from one phase to the next, as is usual for random costs */
    /* A global price update costs about four sweeps. It ends the price wars of near points. */
    SWEEPS_PER_UPDATE = 12,
    MULTISCALE_SWEEPS_PER_UPDATE = 6,
    CONTESTED_SWEEPS = 20, /* a longer phase is a price war, as between near points */

    /* Raising epsilon when the bids are stuck: for products, and for unequal sides. */
    STUCK_ONE_IN = 8,   /* they are stuck if an update pairs fewer of the bidders than this */
    STUCK_BIDDERS = 32, /* no more than so many may just be unlucky */
    EPSILON_RAISE = 4,
    MOST_RAISES = 24,

    /* A turn may leave a few vertices short, as the last bidders on random costs take longest. */
    LEFT_SHORT = 10,
    MOST_LEFT_SHORT_ONE_IN = 2048,
    FIRST_LEFT_SHORT_FACTOR = 4, /* times that, as a first kernel may have no pair for them */
    /* After a coarse start, the last bidders of the first rounds are far from any free place. */
    MULTISCALE_LEFT_SHORT_ONE_IN = 8192,
    MULTISCALE_LEAVING_ROUNDS = 4,

    /* Once as few as MOST_LEFT_SHORT_ONE_IN are bidding, an update comes sooner: for large meshes.
     */
    SWEEPS_IN_A_TAIL = 3,
    FIRST_TAIL_ONE_IN = 4, /* before a turn's first update, it takes this part of those */

    /* Which side bids first: for many users on few items, and for the reverse. */
    LIGHTER_ONE_IN = 4,  /* the offline side does if it has this part more vertices */
    SCARCER_ONE_IN = 32, /* in the first phase, a side does if it has this part less room */
    TIGHT_ONE_IN = 512,  /* minimums are tight if they leave less of the bidders' room than this */
    LISTED_DEGREE = 64,  /* from which a bidder keeps a shortlist: for items with many users */

    /* Shortest paths take over once there is one to find for so many online vertices, and for so
     * many offline ones: for costs that tie, and for few items with minimums. */
    VERTICES_PER_PATH = 256,
    HUBS_PER_PATH = 8,
    /* A path's search is cut short, so that two meet half way: for large random graphs. */
    FIRST_PATH_WORK = 1024,
    PATH_WORK_GROWTH = 8
};

/* ---- The coarse start, for points and dense matrices ---- */

enum {
    THINNING = 4,                 /* halves the resolution in the plane */
    LEAST_THINNED_VERTICES = 256, /* a smaller level needs no start of its own */
    LEAST_THINNED_EDGES = 1 << 17,
    TIED_COARSE_ROUNDS = 3, /* after which a level that is down to ties ends, as on a line */
    MOST_COARSE_ROUNDS = 12 /* after which any level does, as it is only a start */
};

#endif
