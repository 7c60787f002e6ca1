/* The referee of arb_long_test.go. Each case on stdin is
 *
 *     OPERATION  A  B  RESULT
 *
 * where a model is its radius, its number of terms and its coefficients, as fractions in hexadecimal. For each case it
 * prints a lower bound on the largest distance between the polynomial of RESULT and the operation's true value, over
 * nine points s of [-1,1] and the extreme values of A and B there. It stops if Arb cannot tell a distance to 1,500 bits. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <arb_poly.h>

enum { BITS = 2560 };

typedef struct {
    arb_t radius;
    arb_poly_t polynomial;
} model;

static char operation[32];

static void stop(const char *cause) {
    fprintf(stderr, "%s: %s\n", operation, cause);
    exit(1);
}

static void read_number(arb_t x) {
    static char text[4096];
    fmpq_t q;
    fmpq_init(q);
    if (scanf("%4095s", text) != 1 || fmpq_set_str(q, text, 16) != 0) stop("not a fraction");
    arb_set_fmpq(x, q, BITS);
    fmpq_clear(q);
}

static void read_model(model *m, arb_t scratch) {
    long terms;
    read_number(m->radius);
    if (scanf("%ld", &terms) != 1) stop("no number of terms");
    arb_poly_zero(m->polynomial);
    for (long j = 0; j < terms; j++) {
        read_number(scratch);
        arb_poly_set_coeff_arb(m->polynomial, j, scratch);
    }
}

static void value(arb_t x, const model *m, const arb_t s, int side) {
    arb_poly_evaluate(x, m->polynomial, s, BITS);
    arb_addmul_si(x, m->radius, side, BITS);
}

static int is(const char *name) { return strcmp(operation, name) == 0; }

/* apply sets z to the operation's value at s, where A has the value x, on that side of its polynomial, and B has y. */
static void apply(arb_t z, const model *a, int side, const arb_t s, const arb_t x, const arb_t y) {
    arb_poly_t p;
    arb_t t;
    arb_poly_init(p);
    arb_init(t);
    if (is("neg")) arb_neg(z, x);
    else if (is("add")) arb_add(z, x, y, BITS);
    else if (is("sub")) arb_sub(z, x, y, BITS);
    else if (is("mul")) arb_mul(z, x, y, BITS);
    else if (is("div")) arb_div(z, x, y, BITS);
    else if (is("pow")) arb_pow(z, x, y, BITS);
    else if (is("exp")) arb_exp(z, x, BITS);
    else if (is("log")) arb_log(z, x, BITS);
    else if (is("sin")) arb_sin(z, x, BITS);
    else if (is("cos")) arb_cos(z, x, BITS);
    else if (is("atan")) arb_atan(z, x, BITS);
    else if (is("tanh")) arb_tanh(z, x, BITS);
    else if (is("pi")) arb_const_pi(z, BITS);
    else if (is("compose")) arb_poly_evaluate(z, a->polynomial, y, BITS);
    else if (is("slope")) arb_poly_evaluate2(t, z, a->polynomial, s, BITS);
    else if (is("left") || is("right")) {
        arb_set_si(t, is("left") ? -1 : 1);
        value(z, a, t, side);
    } else if (is("mean")) {
        arb_poly_integral(p, a->polynomial, BITS);
        arb_zero(z);
        for (long j = 1; j < arb_poly_length(p); j += 2) arb_add(z, z, p->coeffs + j, BITS);
        arb_addmul_si(z, a->radius, side, BITS);
    } else stop("unknown operation");
    arb_poly_clear(p);
    arb_clear(t);
}

int main(void) {
    model models[3], *a = models, *b = models + 1, *result = models + 2;
    arb_ptr s = _arb_vec_init(5), x = s + 1, y = s + 2, z = s + 3, claimed = s + 4;
    arf_t distance, largest;
    arf_init(distance);
    arf_init(largest);
    for (int i = 0; i < 3; i++) {
        arb_init(models[i].radius);
        arb_poly_init(models[i].polynomial);
    }
    while (scanf("%31s", operation) == 1) {
        for (int i = 0; i < 3; i++) read_model(models + i, x);
        arf_zero(largest);
        for (int point = -4; point <= 4; point++) {
            arb_set_d(s, point / 4.0);
            value(claimed, result, s, 0);
            for (int corner = 0; corner < 4; corner++) {
                int side = corner & 1 ? 1 : -1;
                value(x, a, s, side);
                value(y, b, s, corner & 2 ? 1 : -1);
                apply(z, a, side, s, x, y);
                arb_sub(z, z, claimed, BITS);
                if (!arb_is_finite(z) || mag_cmp_2exp_si(arb_radref(z), -1500) > 0) stop("Arb has no sharp value");
                arb_get_abs_lbound_arf(distance, z, BITS);
                arf_max(largest, largest, distance);
            }
        }
        printf("%a\n", arf_get_d(largest, ARF_RND_DOWN));
    }
    return 0;
}
