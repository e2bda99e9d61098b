"""`axial list`."""


def test_list_names_all_78(cli):
    rows = cli("list", "--json").json
    assert (len(rows), sum(row["stand_in"] for row in rows)) == (78, 18)
    assert cli("list", "crama-spieksma").out.count("stand-in") == 18
