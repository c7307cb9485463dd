"""The names of Sage that the tests use, from whichever Sage is installed."""

import sage_farey  # starts Sage

# isort: split
from sage.arith.misc import gcd
from sage.combinat.permutation import Permutation
from sage.groups.matrix_gps.finitely_generated import MatrixGroup
from sage.groups.matrix_gps.linear import GL, SL
from sage.groups.perm_gps.permgroup_named import SymmetricGroup
from sage.libs.gap.libgap import libgap
from sage.libs.pari import pari
from sage.matrix.constructor import matrix
from sage.misc.latex import latex
from sage.misc.persist import dumps, load, loads, save
from sage.misc.randstate import seed
from sage.misc.sage_unittest import TestSuite as SageTestSuite
from sage.misc.sageinspect import sage_getdef, sage_getdoc, sage_getfile, sage_getsource
from sage.modular.abvar.constructor import J0, J1
from sage.modular.arithgroup.all import (
    SL2Z,
    ArithmeticSubgroup_Permutation,
    CongruenceSubgroup,
    FareySymbol,
    Gamma,
    Gamma0,
    Gamma1,
    GammaH,
)
from sage.modular.cusps import Cusp
from sage.modular.dirichlet import DirichletGroup
from sage.modular.modform.constructor import CuspForms, ModularForms
from sage.modular.modsym.modsym import ModularSymbols
from sage.modules.free_module_element import vector
from sage.rings.complex_arb import ComplexBallField
from sage.rings.complex_interval_field import ComplexIntervalField
from sage.rings.complex_mpfr import ComplexField
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.infinity import infinity as oo
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import CyclotomicField, QuadraticField
from sage.rings.padics.factory import Qp, Zp
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBallField
from sage.schemes.elliptic_curves.constructor import EllipticCurve
