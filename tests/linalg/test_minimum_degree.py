import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

import fem
from fem.physics.rock.foundation import supported_stiffness
from fem.pipeline.dam.solve import build_model


def test_the_order_from_the_vertices_fills_the_factor_no_more_than_that_from_every_unknown():
    model = build_model(fem.load_case("koyna", {"reservoir.model": "none"}))
    ranked = supported_stiffness(model.structure, model.case.foundation, in_order=True)
    plain = supported_stiffness(model.structure, model.case.foundation)
    assert np.array_equal(np.sort(ranked.unknowns), np.sort(plain.unknowns))

    def entries(matrix, order):
        return splu(sparse.csc_matrix(matrix), order, diag_pivot_thresh=0, relax=1, options={"SymmetricMode": True}).nnz

    assert entries(ranked.matrix, "NATURAL") <= entries(plain.matrix, "MMD_AT_PLUS_A")
