"""The functions and enumerators of bpstream.h, through ctypes, which releases the GIL."""

import ctypes
import importlib.util
from ctypes import c_char_p, c_double, c_int, c_size_t, c_uint32, c_uint64, c_void_p
from enum import IntEnum

ONLINE, OFFLINE = SIDES = 0, 1
MOST_VERTICES = 2**32 - 2
MOST_NAME_BYTES = 4096
ONLINE_COLUMN, VALUE_COLUMN, MATRIX_COLUMN = -1, -2, -3

GraphStat = IntEnum(
    "GraphStat",
    "online offline online_numbers offline_numbers online_with_edges offline_with_edges edges "
    "max_online_degree bytes memory_bytes has_weights",
    start=0,
)
ResultStat = IntEnum(
    "ResultStat",
    "matched upper_bound reads passes out_of_reads state_bytes buffer_bytes threads vector "
    "out_of_memory kernel_edges explained optimal shortfall shortfall_bound "
    "out_of_time earlier_reads",
    start=0,
)
SideStat = IntEnum(
    "SideStat", "least median greatest shortfall needy need neighbours", start=0
)
IndexUse = IntEnum("IndexUse", "unread as_columns as_rows", start=0)
Aim = IntEnum("Aim", "weight proof cost values", start=0)
WeightStat = IntEnum("WeightStat", "weight weight_bound rounding price_unit price_error", start=0)
ComparisonStat = IntEnum(
    "ComparisonStat", "mean_matched ratio ci95 seconds reads mean_optimum trials", start=0
)
VERDICTS = "intact", "valid", "maximal", "maximum"
PARTS = {"surplus": 1, "scarce": 2, "balanced": 3}
PARTS_UNDER_MINIMUMS = {"needy": 4, "scarce": 2}

ProgressFunction = ctypes.CFUNCTYPE(None, c_void_p, c_char_p, c_char_p, c_uint64, c_uint64)
WarningFunction = ctypes.CFUNCTYPE(None, c_void_p, c_char_p)
RoundFunction = ctypes.CFUNCTYPE(None, c_void_p, c_uint64, c_uint64, c_uint64)
WeightFunction = ctypes.CFUNCTYPE(None, c_void_p, c_uint64, c_uint64, c_double, c_double)
FillFunction = ctypes.CFUNCTYPE(c_int, c_void_p, c_uint32, c_uint32, ctypes.POINTER(c_double))

# A letter for the result, and one for each argument.
TYPES = {"v": None, "i": c_int, "p": c_void_p, "s": c_char_p, "z": c_size_t, "u": c_uint32,
         "U": c_uint64, "d": c_double, "n": ctypes.c_ssize_t}
SIGNATURES = {
    "version": "s", "context_new": "p", "context_free": "vp", "message": "sp", "set": "ipss",
    "on_progress": "vppp", "on_warning": "vppp", "on_round": "vppp", "on_weight": "vppp",
    "cancel": "vp", "aims_for": "ipi",
    "output_open": "ipsp", "output_commit": "ip", "output_free": "vp",
    "open": "ippzp", "open_rows": "ipuuppzpp", "generate": "ipspzp", "pack": "ippzpp",
    "array_new": "ippsuunnp", "array_from_callback": "ipuuppp", "array_free": "vp",
    "array_label": "vpss", "open_dense": "ipp", "open_points": "ippp", "describe_points": "ippppp",
    "edges_new": "ipp", "edges_add": "ipzppppp", "edges_finish": "ipp", "edges_free": "vp",
    "edges_describe": "ipzzsp", "graph_first_edge": "sp",
    "arrow_import": "ipspi", "arrow_export": "ipzzpppp", "graph_column": "spip",
    "judge_index": "ipzzszip",
    "graph_set_capacities": "ipip", "graph_set_offline_weights": "ipp", "graph_free": "vp",
    "graph_get": "ipip", "graph_description": "sp", "graph_names": "ipipzppp",
    "graph_write": "ipsp", "graph_set_minimums": "ipip", "graph_add_edgeless": "ipis",
    "match": "ippp", "result_free": "vp", "result_get": "Upi", "result_pass": "Upz",
    "result_weight": "dpi", "result_pairs": "zppzppp", "result_vertices": "ipipp",
    "result_price": "zpiupz", "result_side": "Upii", "result_unmatched": "ipip",
    "result_edgeless": "spizp", "result_write_unmatched": "ipp",
    "result_write_pairs": "ipp", "result_write_cover": "ipp", "result_write_parts": "ipp",
    "online_new": "ippp", "online_free": "vp", "online_assign": "ipsppp", "online_choice": "spz",
    "online_arrivals": "Up", "online_matched": "Up", "online_weight": "dp",
    "verify": "ipssppp", "verified_weight": "dpi", "verified_shortfall": "Up",
    "compare": "ipp", "comparison_free": "vp", "comparison_name": "spz", "comparison_get": "dpzi",
}


def _load() -> ctypes.CDLL:
    found = importlib.util.find_spec(f"{__package__}._library")
    if found is None:
        raise ImportError("this is bpstream's source, without its library; install it with pip")
    loaded = ctypes.CDLL(found.origin)
    for name, letters in SIGNATURES.items():
        function = getattr(loaded, "bpstream_" + name)
        function.restype, *function.argtypes = (TYPES[letter] for letter in letters)
        setattr(loaded, name, function)
    return loaded


lib = _load()
