package comparison

import "github.com/ergocert/ergocert/certificates/claims"

// bound describes a published upper bound: its key, its name as text and in LaTeX, and our claim on the same quantity,
// if there is one.
type bound struct{ key, text, latex, claim string }

var bounds = []bound{
	{"branch_length", "2/(shortest branch of T⁴)", `$2/\min|d_{i+1}-d_i|$`, ""},
	{"weight", "sup 1/|(T⁴)′|", `$\sup 1/|(T^4)'|$`, ""},
	{"distortion", "½∫|T″/T′²| over I₃₀", `$\frac12\int_{I_{30}}|T''/(T')^2|$`, ""},
	{"lambda_one", "λ₁", `$\lambda_1$`, ""},
	{"b_prime", "B′", `$B'$`, ""},
	{"b", "B, a bound on Var f", `$B\ge\mathrm{Var}\,f$`, claims.DensityVariation},
	{"entry_error", "error of a matrix entry", "error of a matrix entry", ""},
	{"contraction_steps", "N", "$N$", ""},
	{"simplex_steps", "steps to shrink the simplex", "steps to shrink the simplex", ""},
	{"step_error", "‖f − f_ξ‖₁", `$\|f-f_\xi\|_1$`, claims.StepDensityError},
	{"fine_norm", "‖f_ξ‖_BV", `$\|f_\xi\|_{BV}$`, ""},
	{"coarse_norm", "‖f_δ‖_BV", `$\|f_\delta\|_{BV}$`, ""},
	{"coarsening", "‖f_ξ − f_δ‖₁", `$\|f_\xi-f_\delta\|_1$`, ""},
	{"contraction", "λ of F⁴", `$\lambda$ of $F^4$`, ""},
	{"contraction_cubed", "λ³", `$\lambda^3$`, ""},
	{"bad_mass", "l", "$l$", ""},
	{"lipschitz", "L̄", `$\bar L$`, ""},
	{"marginal_residual", "‖Lf_δ − f_δ‖₁", `$\|L_Tf_\delta-f_\delta\|_1$`, ""},
	{"cells", "cells", "cells", claims.CellCount},
	{"convergence", "W(μ, L³μ₀)", `$W(\mu,L^3\mu_0)$`, ""},
	{"discretisation", "W(L³μ₀, L_δ³μ₀)", `$W(L^3\mu_0,L_\delta^3\mu_0)$`, ""},
	{"wasserstein", "W(μ, computed measure)", `$W(\mu,L_\delta^3\mu_0)$`, claims.WassersteinError},
}
