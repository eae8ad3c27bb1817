"""Equations from the literature, with the resonances of their branches."""

COUPLED_KDV = "u_t = a (6 u u_x + u_3x) - 2 v v_x; v_t = -3 u v_x - v_3x"
DSW = "u_t + 3 v v_x = 0; v_t + 2 v_3x + 2 u v_x + u_x v = 0"
NLS = "I u_t + u_xx + 2 |u|^2 u = 0"
LORENZ = "X_t = s (Y - X); Y_t = r X - Y - X Z; Z_t = X Y - b Z"
HENON_HEILES = "p_tt = -A p - 2 d p q; q_tt = -B q - d p^2 + c q^2"
CAMASSA_HOLM = "u_t - u_xxt + 3 u u_x = 2 u_x u_xx + u u_3x"
PAINLEVE_III = "x u u_xx = x u_x^2 - u u_x + a u^3 + b u + c x u^4 + d x"
PAINLEVE_V = (
    "2 x^2 u (u-1) u_xx = x^2 (3 u - 1) u_x^2 - 2 x u (u-1) u_x + 2 (u-1)^3 (a u^2 + b)"
    " + 2 c x u^2 (u-1) + 2 d x^2 u^2 (u+1)"
)

PASSING = {
    "u_xx = 6 u^2 + x": [[-1, 6]],
    "u_xx = 2 u^3 + x u + a": [[-1, 4]],
    PAINLEVE_III: [[-1, 2]],
    "2 u u_xx = u_x^2 + 3 u^4 + 8 x u^3 + 4 (x^2 - a) u^2 + 2 b": [[-1, 1], [-1, 3]],
    PAINLEVE_V: [[-1, 1], [-1, 2]],
    "u_3x = 2 u u_xx - 3 u_x^2": [[-3, -2, -1], [-1, 0]],
    "p_t = a q r; q_t = b p r; r_t = c p q": [[-1, 2, 2]],
    "potential_kdv": [[-1, 1, 6]],
    "kaup_newell": [[-1, 0, 2, 3]],
    "hirota_satsuma": [[-2, -1, 3, 4, 6, 8], [-1, 0, 1, 4, 5, 6]],
    NLS: [[-1, 0, 3, 4]],
    "I u_t + u_xx + (|u|^2 + |v|^2) u; I v_t + v_xx + (|u|^2 + |v|^2) v": [
        [-1, 0, 0, 0, 3, 3, 3, 4]
    ],
    DSW: [[-1, 2, 3, 4]],
    "u_t + u u_x + v_x = 0; v_t + (u v)_x + u_3x = 0": [[-1, 2, 3, 4]],
    "u_t + 3 u_x^2 + 3 u^2 u_x + 3 u u_xx + u_3x": [[-2, -1, 3], [-1, 1, 3]],
    "u_t - u_3x - 6 b u u_x + 3/2 a^2 u^2 u_x - 3 v_y + 3 a u_x v; u_y = v_x": [[-1, 1, 3, 4]],
    "2 u u_xt - 2 u_x u_t = u^3 - u": [[-1, 2]],
    "u_x u_t = u_x u_3x - 3/2 u_xx^2": [[-1, 0, 1]],
    "u_t + 140 u^3 u_x + 70 u_x^3 + 280 u u_x u_xx + 70 u^2 u_3x + 70 u_xx u_3x + 42 u_x u_4x"
    " + 14 u u_5x + u_7x": [
        [-5, -3, -1, 8, 10, 12, 14],
        [-3, -1, 2, 7, 8, 10, 12],
        [-1, 2, 4, 5, 7, 8, 10],
    ],
}

FAILING = {
    "quartic_kdv": "exponent -2/3 is not an integer",
    "u_t = u^3 u_3x": "exponent 2/3 is not an integer",
    CAMASSA_HOLM: "exponent 2/3 is not an integer",
    "I u_t + u_xx + |u|^4 u": "exponent -1/2 is not an integer",
    "u_t = u_xx + 2 u u_x; v_t = v_xx + a (u v)_x": "in general not an integer",
    "u_x = u^2; v_x = u v w; w_x = 0": "in general not an integer",
    "kuramoto_sivashinsky": "resonance -I*sqrt(71)/2 + 13/2 is not an integer",
    "fifth_order_family": "resonance s1 is in general not an integer",
    "u_t = (u u_x)_x": "resonance -1 has fewer arbitrary coefficients",
    "u_xx + 2 u u_x + u^3/2": "resonance 0 has fewer arbitrary coefficients",
    "u_t = u_xx + u_x^2": "logarithm",
    "u_t = u^2; v_t = u": "logarithm",
    "u_xx = 6 u^2 + x^2": "at resonance 6 cannot hold",
    "u_t + u u_x - a u_xx + u_3x": "at resonance 6 holds only if a = 0",
    "zakharov_kuznetsov": "cannot hold",
    "I u_t + u_xx + u_yy + |u|^2 u": "cannot hold",
    "u_t = u_xx": "linear",
    "dispersive_long_wave": "movable branch point",
    "2 u u_xx = u_x^2": "no dominant balance has a pole",
    "p_tt = -p - 2 p q; q_tt = -q - p^2 - 2 q^2": "inconclusive",
}
