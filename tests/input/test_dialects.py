"""The notations of other tools, and the bytes of other editors, read like the plain form."""

import codecs

import pytest
import sympy

from cas_core import InputError
from cas_core.parsing import decode, parse_system

FORMS = {
    "u_t + 6 u u_x + u_3x/2": r"""
        $u_{t} + 6\,u\cdot u_{x} + \frac{1}{2} u_{xxx} = 0$.
        $$u_t+3\left(u^2\right)_x+\tfrac12\partial_x^3u=0,$$
        \[ \partial_t u + 6u\partial_{x} u + \frac{\partial_x \partial^2_{xx} u}{2} \]
        \frac{\partial u}{\partial t} + 6uu_x + \frac12 \frac{\partial^3 u}{\partial x^3}
        \dot u + \frac{\partial}{\partial x}\Big(3u^2 + \frac{\partial^{2}u}{\partial x^{2}}/2\Big)
        \begin{equation}\label{eq:a_1} u_t + 6uu_x + 0.5u_{3x} = 0 \end{equation}
        ∂u/∂t + 6u ∂u/∂x + ½ ∂³u/∂x³
        D_t u + 3 D_x(u^2) + D_x^3 u/2
        D[u[x,t],t] + 6 u[x,t] D[u[x,t],x] + D[u[x,t],{x,3}]/2 == 0
        Derivative[0,1][u][x,t] + D[3 u[x,t]^2, x] + Derivative[3,0][u][x,t]/2 == 0
        Derivative[1,0][u][t,x] + 3 D[u[t,x]^2, x] + D[u[t,x],x,x,x]/2
        diff(u(x,t),t) + 6*u(x,t)*diff(u(x,t),x) + diff(u(x,t),x$3)/2 = 0;
        pde := diff(u(x,t),t) + diff(3*u(x,t)^2 + diff(u(x,t),x,x)/2, x):
        diff(u, t) + 6*u*diff(u, x) + Rational(1, 2)*diff(u, x, 3)
    """,
    "u_t = u_3x - alpha u u_x; v_t = (u v)_xt": r"""
        \begin{align} u_t &= u_{xxx} \nonumber\\ & - \alpha uu_x, \\ v_t &= (uv)_{xt}. \end{align}
        \left\{\begin{array}{l} u_t = u_{3x} - αuu_x \\ v_t = (uv)_{tx} \end{array}\right.
        $u_t = u_{xxx} - \alpha uu_x$, $v_t = \frac{\partial^2 (uv)}{\partial x \partial t}$
        {D[u,t] == D[u,{x,3}] - \[Alpha] u D[u,x], D[v[x,t],t] == D[u v[x,t],x,t]}
    """,
    "w_zz = 6 w^2 + z": r"""
        w'' = 6 w^2 + z
        w″ = 6w² + z
        w^{\prime\prime} = 6w^2 + z
        w^{(2)} = 6w^2 + z
        w''(z) = 6 w(z)^2 + z
        w''[z] == 6 w[z]^2 + z
        d^2w/dz^2 = 6w^2 + z
        \frac{\mathrm{d}^2 w}{\mathrm{d} z^2} = 6w^2 + z
        diff(w(z), z$2) = 6*w(z)^2 + z;
    """,
    "u_{tau} + u_{3xi}": r"""
        u_\tau + u_{\xi\xi\xi}
        u_τ + u_ξξξ
    """,
}


@pytest.mark.parametrize(
    ("plain", "text"),
    [(plain, line.strip()) for plain, lines in FORMS.items() for line in lines.strip().split("\n")],
)
def test_dialects(plain, text):
    assert parse_system(text) == parse_system(plain)


@pytest.mark.parametrize("printer", [str, sympy.latex, sympy.mathematica_code])
def test_what_sympy_prints(printer):
    x, t, alpha = sympy.symbols("x t alpha")
    u = sympy.Function("u")(x, t)
    expression = u.diff(t) + alpha * u**2 * u.diff(x) / 2 + sympy.sqrt(2) * u.diff(x, 3, t)
    plain = parse_system("u_t + alpha u^2 u_x/2 + sqrt(2) u_3xt")
    assert parse_system(printer(expression)) == plain
    assert parse_system(str([sympy.Eq(expression, 0)])) == plain


@pytest.mark.parametrize(
    ("text", "options", "variable"),
    [
        ("y'' = 6y^2 + x", {}, "x"),
        ("y'' = y^3 + t y", {}, "t"),
        ("y''' + yy''", {}, "x"),
        ("x' = y; y' = -x", {}, "t"),
        ("w'' = 6w^2 + s", {"variables": ["s"]}, "s"),
    ],
)
def test_the_variable_of_a_prime(text, options, variable):
    system = parse_system(text, **options)
    assert (system.ring.variables, system.ring.parameters) == ((variable,), ())
    assert options or f"a prime is a derivative with respect to {variable}" in system.notes


TEXT = "# Gardner, après Miura\nu_t + α·u·u_x − u² u_x + u_3x = 0\n"


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_unicode_files(mark, encoding, line_end):
    text = mark + TEXT.replace("\n", line_end).replace(" + ", "\xa0+\u200b ")
    assert decode(text.encode(encoding)) == TEXT.replace("−", "-")


def test_code_pages():
    text = "u_t + u·u_x –\xa0u² u_x  # "
    for comment, page in [("après", "cp1252"), ("Гарднер", "cp1251")]:
        data = text.encode("cp1252") + comment.encode(page)
        assert parse_system(decode(data)) == parse_system("u_t + u u_x - u^2 u_x")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("\nu_t + α u_x".encode("cp1253"), "0xE1 in line 2 depends on the code page.*α.*UTF-8"),
        ("u_t + α u_x".encode("shift_jis"), "code page"),
        (codecs.BOM_UTF8 + b"u_t\xff", "marked as UTF-8.*byte 7"),
        ("u_t".encode("utf-16")[:-1], "marked as UTF-16"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
    ],
)
def test_unreadable_files(data, message):
    with pytest.raises(InputError, match=message):
        decode(data)
