/* The Ulam assembly of BenchmarkAssemble in stages/internal/ulam1d, in Arb at 53 bits: it encloses and stores the
 * preimage of each of the 2^20 + 1 edges under each branch of T^4, for the paper's T.
 *
 * This program is given the inverse branches in closed form, 1/2 - (t/theta)^(1/alpha) and
 * 1/2 + ((1 - t)/theta)^(1/alpha), and takes one power for each preimage. The stage is given only T, and evaluates
 * polynomial tables of the inverses, with proved error, which it builds within the measured time. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include <arb.h>

enum { BITS = 53, ITERATE = 4, CELLS = 1 << 20 };

static arb_t one, half, theta_inverse, alpha_inverse, reach, preimage[ITERATE];
static double *points, worst_radius;
static long count;

static void pull(const arb_t t, int steps) {
    if (steps == 0) {
        points[count++] = arf_get_d(arb_midref(t), ARF_RND_NEAR);
        worst_radius = fmax(worst_radius, arb_is_finite(t) ? mag_get_d(arb_radref(t)) : INFINITY);
        return;
    }
    arb_ptr x = preimage[steps - 1];
    for (int right = 0; right <= 1; right++) {
        if (right) arb_sub(x, one, t, BITS);
        else arb_set(x, t);
        if (arb_gt(x, reach)) continue; /* t is outside this branch's image */
        arb_mul(x, x, theta_inverse, BITS);
        if (!arb_is_zero(x)) arb_pow(x, x, alpha_inverse, BITS);
        if (right) arb_add(x, half, x, BITS);
        else arb_sub(x, half, x, BITS);
        pull(x, steps - 1);
    }
}

static void init_fraction(arb_t x, long numerator, long denominator) {
    arb_init(x);
    arb_set_si(x, numerator);
    arb_div_si(x, x, denominator, BITS);
}

int main(void) {
    init_fraction(one, 1, 1);
    init_fraction(half, 1, 2);
    init_fraction(theta_inverse, 64, 109);
    init_fraction(alpha_inverse, 64, 51);
    init_fraction(reach, 51, 64); /* becomes theta * (1/2)^alpha, the length of each branch's image */
    arb_pow(reach, half, reach, BITS);
    arb_div(reach, reach, theta_inverse, BITS);
    for (int i = 0; i < ITERATE; i++) arb_init(preimage[i]);
    points = malloc(sizeof *points * (CELLS + 1) << ITERATE);
    if (!points) return 1;

    struct timespec start, end;
    arb_t edge;
    arb_init(edge);
    clock_gettime(CLOCK_MONOTONIC, &start);
    for (long i = 0; i <= CELLS; i++) {
        arb_set_d(edge, (double)i / CELLS);
        pull(edge, ITERATE);
    }
    clock_gettime(CLOCK_MONOTONIC, &end);
    printf("arb %.0f ns/op %ld points %.3g radius\n",
           (end.tv_sec - start.tv_sec) * 1e9 + (end.tv_nsec - start.tv_nsec), count, worst_radius);
    return !isfinite(worst_radius);
}
