/* Interval exp, log and pow in Arb and MPFI at 53 bits, on the arguments of BenchmarkFunctions in
 * stages/internal/interval. Prints "LIBRARY/FUNCTION  TIME ns/op  WIDEST ulps". */
#include <math.h>
#include <stdio.h>
#include <time.h>

#include <arb.h>
#include <mpfi.h>

enum { BITS = 53, COUNT = 1024 };
enum function { EXP, LOG, POW };

static const double exponent = 51.0 / 64;
static arb_t balls[COUNT], ball_exponent, ball_result;
static mpfi_t intervals[COUNT], interval_result;

static void in_arb(enum function f, int i) {
    switch (f) {
    case EXP: arb_exp(ball_result, balls[i], BITS); break;
    case LOG: arb_log(ball_result, balls[i], BITS); break;
    case POW: arb_pow(ball_result, balls[i], ball_exponent, BITS); break;
    }
}

static void in_mpfi(enum function f, int i) {
    switch (f) {
    case EXP: mpfi_exp(interval_result, intervals[i]); break;
    case LOG: mpfi_log(interval_result, intervals[i]); break;
    case POW: /* MPFI has no power of its own. */
        mpfi_log(interval_result, intervals[i]);
        mpfi_mul_d(interval_result, interval_result, exponent);
        mpfi_exp(interval_result, interval_result);
        break;
    }
}

static double ulp(double x) { return nextafter(fabs(x), INFINITY) - fabs(x); }

static double arb_ulps(void) {
    return 2 * mag_get_d(arb_radref(ball_result)) / ulp(arf_get_d(arb_midref(ball_result), ARF_RND_NEAR));
}

static double mpfi_ulps(void) {
    double lo = mpfr_get_d(&interval_result->left, MPFR_RNDD), hi = mpfr_get_d(&interval_result->right, MPFR_RNDU);
    return (hi - lo) / ulp(fmax(fabs(lo), fabs(hi)));
}

static double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec + t.tv_nsec * 1e-9;
}

static void measure(const char *library, void (*apply)(enum function, int), double (*ulps)(void)) {
    static const char *names[] = {"exp", "log", "pow"};
    for (enum function f = EXP; f <= POW; f++) {
        double widest = 0;
        for (int i = 0; i < COUNT; i++) { /* also fills the library's caches */
            apply(f, i);
            widest = fmax(widest, ulps());
        }
        long calls = 0;
        double start = now();
        for (; now() - start < 0.3; calls += COUNT)
            for (int i = 0; i < COUNT; i++) apply(f, i);
        printf("%s/%s %.1f ns/op %.1f ulps\n", library, names[f], (now() - start) * 1e9 / calls, widest);
    }
}

int main(void) {
    for (int i = 0; i < COUNT; i++) {
        double x = 0.25 + (i * 389 % COUNT + 0.3) / 2048;
        mpfi_init2(intervals[i], BITS);
        mpfi_interv_d(intervals[i], x, nextafter(x, 1));
        arb_init(balls[i]);
        arb_set_d(balls[i], x);
        mag_set_d(arb_radref(balls[i]), ulp(x) / 2);
    }
    arb_init(ball_exponent);
    arb_set_d(ball_exponent, exponent);
    arb_init(ball_result);
    mpfi_init2(interval_result, BITS);
    measure("arb", in_arb, arb_ulps);
    measure("mpfi", in_mpfi, mpfi_ulps);
    return 0;
}
