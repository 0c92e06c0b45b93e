#include "stream/points/order.h"

#include "base/random.h"

enum { LEAST_CELL = 4 };

typedef struct {
    double *points;
    size_t dimensions;
    uint32_t *order;
} Cloud;

static size_t widest_axis(const Cloud *cloud, size_t first, size_t end) {
    size_t widest = 0;
    double width = 0;
    for (size_t axis = 0; cloud->dimensions > 1 && axis < cloud->dimensions; axis++) {
        double low = INFINITY;
        double high = -INFINITY;
        for (size_t at = first; at < end; at++) {
            double value = cloud->points[at * cloud->dimensions + axis];
            low = value < low ? value : low;
            high = value > high ? value : high;
        }
        widest = high - low > width ? axis : widest;
        width = high - low > width ? high - low : width;
    }
    return widest;
}

static inline void swap_points(const Cloud *cloud, size_t first, size_t second) {
    for (size_t axis = 0; axis < cloud->dimensions; axis++) {
        double value = cloud->points[first * cloud->dimensions + axis];
        cloud->points[first * cloud->dimensions + axis] =
            cloud->points[second * cloud->dimensions + axis];
        cloud->points[second * cloud->dimensions + axis] = value;
    }
    uint32_t number = cloud->order[first];
    cloud->order[first] = cloud->order[second];
    cloud->order[second] = number;
}

/* Hoare's selection: no point before `middle` is above any from it on. */
static void split_at(const Cloud *cloud, size_t axis, int64_t low, int64_t high, int64_t middle) {
    const double *keys = cloud->points + axis;
    int64_t stride = (int64_t)cloud->dimensions;
    for (Random random = {(uint64_t)middle, 0}; low < high;) {
        double pivot =
            keys[(low + (int64_t)random_below(&random, (uint64_t)(high - low + 1))) * stride];
        int64_t left = low;
        int64_t right = high;
        while (left <= right) {
            while (keys[left * stride] < pivot) {
                left++;
            }
            while (keys[right * stride] > pivot) {
                right--;
            }
            if (left <= right) {
                swap_points(cloud, (size_t)left++, (size_t)right--);
            }
        }
        low = right < middle ? left : low;
        high = middle < left ? right : high;
    }
}

bool bps_order_points(Context *context, double *points, size_t dimensions, uint32_t count,
                      uint32_t *order) {
    const Cloud cloud = {points, dimensions, order};
    for (uint32_t at = 0; at < count; at++) {
        order[at] = at;
    }
    for (size_t half = (size_t)1 << bit_length(count) >> 1;
         half >= (dimensions > 1 ? LEAST_CELL : 1); half /= 2) {
        for (size_t first = 0; first + half < count; first += 2 * half) {
            size_t end = min64(first + 2 * half, count);
            split_at(&cloud, widest_axis(&cloud, first, end), (int64_t)first, (int64_t)end - 1,
                     (int64_t)(first + half));
        }
        if (!bps_keep_going(context)) {
            return false;
        }
    }
    return true;
}
