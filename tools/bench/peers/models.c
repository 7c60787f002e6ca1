/* The operations of BenchmarkModels in verify/internal/multi, in Arb, on series of the same kind: BITS/4 terms, of a size
 * up to 16^-j, each a multiple of 2^-BITS. Prints "arb/OPERATION/BITS  TIME ns/op".
 *
 * Arb cuts each series at that length and bounds nothing beyond it, which a Taylor model must. Its composition needs an
 * inner series without a constant term, so the outer one is first shifted by that term. */
#include <stdio.h>
#include <time.h>

#include <arb_poly.h>

enum operation { PRODUCT, COMPOSITION, EXP, LOG, EXP_OF_NUMBER, LOG_OF_NUMBER };

static arb_poly_t x, y, swing, shifted, result; /* swing is x without its constant term */
static arb_t number;

static void apply(enum operation operation, slong terms, slong bits) {
    switch (operation) {
    case PRODUCT: arb_poly_mullow(result, x, y, terms, bits); break;
    case COMPOSITION:
        arb_poly_taylor_shift(shifted, y, x->coeffs, bits);
        arb_poly_compose_series(result, shifted, swing, terms, bits);
        break;
    case EXP: arb_poly_exp_series(result, y, terms, bits); break;
    case LOG: arb_poly_log_series(result, y, terms, bits); break;
    case EXP_OF_NUMBER: arb_exp(number, y->coeffs, bits); break;
    case LOG_OF_NUMBER: arb_log(number, y->coeffs, bits); break;
    }
}

static void randomise(arb_poly_t p, flint_rand_t random, slong terms, slong bits) {
    fmpz_t digits;
    fmpz_init(digits);
    for (slong j = 0; j < terms; j++) {
        fmpz_randbits(digits, random, bits - 4 * j);
        arb_set_fmpz(number, digits);
        arb_mul_2exp_si(number, number, -bits);
        arb_poly_set_coeff_arb(p, j, number);
    }
    fmpz_clear(digits);
}

static double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec + t.tv_nsec * 1e-9;
}

int main(void) {
    static const char *names[] = {"product", "composition", "exp", "log", "exp-of-number", "log-of-number"};
    flint_rand_t random;
    flint_randinit(random);
    arb_init(number);
    arb_poly_struct *all[] = {x, y, swing, shifted, result};
    for (int i = 0; i < 5; i++) arb_poly_init(all[i]);
    for (slong bits = 128; bits <= 512; bits *= 4) {
        slong terms = bits / 4;
        randomise(x, random, terms, bits);
        randomise(y, random, terms, bits);
        arb_add_si(y->coeffs, y->coeffs, 2, 2 * bits);
        arb_poly_set(swing, x);
        arb_poly_set_coeff_si(swing, 0, 0);
        for (enum operation operation = PRODUCT; operation <= LOG_OF_NUMBER; operation++) {
            apply(operation, terms, bits); /* fills the library's caches */
            long calls = 0;
            double start = now();
            while (now() - start < 0.2) /* in batches that double, so that reading the clock does not count */
                for (long goal = 2 * calls + 1; calls < goal; calls++) apply(operation, terms, bits);
            printf("arb/%s/%ld %.1f ns/op\n", names[operation], bits, (now() - start) * 1e9 / calls);
        }
    }
    return 0;
}
