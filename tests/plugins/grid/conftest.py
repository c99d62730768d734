import json
from pathlib import Path

import pytest

from stackga_grid import load_grid


@pytest.fixture(params=["ieee9", "ieee39"])
def paper_grid(request):
    """A grid of the paper, with values from an independent brute-force model."""
    reference = json.loads((Path(__file__).parent / "data" / "ieee.json").read_text())
    return load_grid(request.param), reference[request.param]


@pytest.fixture
def written(tmp_path):
    def write(text, name="case.m", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return write


@pytest.fixture
def busy_net():
    """A net with one of nearly everything, on an unusual base, with gaps in its index."""
    import pandapower as pp

    net = pp.create_empty_network(sn_mva=7, f_hz=60, add_stdtypes=True)
    levels = {3: 110, 4: 110, 5: 110, 8: 110, 9: 20, 10: 10, 12: 20, 15: 20, 20: 20, 21: 20}
    for index, kv in levels.items():
        pp.create_bus(net, kv, index=index, name=f"Süd {index}", in_service=index != 21)
    pp.create_ext_grid(net, 3, vm_pu=1.02, va_degree=20)
    for start, end in ((3, 4), (5, 8), (3, 8), (4, 8)):
        pp.create_line(net, start, end, 20, "184-AL1/30-ST1A 110.0")
    pp.create_line(net, 12, 15, 1, "NA2XS2Y 1x240 RM/25 12/20 kV", parallel=2)
    pp.create_line(net, 15, 20, 1, "NA2XS2Y 1x240 RM/25 12/20 kV", in_service=False)
    pp.create_switch(net, 4, 5, "b")
    pp.create_switch(net, 8, 3, "l", closed=False)
    pp.create_transformer3w(net, 8, 9, 10, "63/25/38 MVA 110/20/10 kV", tap_pos=1)
    pp.create_transformer(net, 5, 12, "40 MVA 110/20 kV", tap_pos=-2)
    net.trafo3w["shift_lv_degree"] = 330.0
    pp.create_gen(net, 10, p_mw=5, vm_pu=1.0)
    pp.create_load(net, 4, p_mw=10, q_mvar=4)
    pp.create_load(net, 5, p_mw=10, q_mvar=6, scaling=0.5)
    pp.create_load(net, 9, p_mw=8, q_mvar=3)
    pp.create_load(net, 9, p_mw=80, q_mvar=30, in_service=False)
    pp.create_load(net, 20, p_mw=1, q_mvar=1)
    pp.create_sgen(net, 9, p_mw=2, q_mvar=1)
    pp.create_storage(net, 12, p_mw=1, max_e_mwh=2, q_mvar=0.5)
    pp.create_ward(net, 15, ps_mw=3, qs_mvar=2, pz_mw=1, qz_mvar=1)
    pp.create_xward(net, 8, 1, 0.25, 1, 1, r_ohm=5, x_ohm=90, vm_pu=1.01)
    pp.create_shunt(net, 12, q_mvar=-1, step=2, max_step=3)
    return net
