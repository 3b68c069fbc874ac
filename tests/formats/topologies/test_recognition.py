import pytest

from spectrum_planner.formats.topologies.recognition import topology_format

FORMATS = {
    "?SNDlib native format; type: network; version: 1.0\nNODES (\n)": "SNDlib",
    "# no first line\nNODES (\n)": "SNDlib",
    '<?xml version="1.0"?>\n<network xmlns="http://sndlib.zib.de/network">': "SNDlib XML",
    '<!-- <graphml> --><network name="Málaga" version="6">': "Net2Plan",
    '<!DOCTYPE graphml [<!ENTITY a "b">]>\n<graphml>': "GraphML",
    'Creator "yFiles"\nVersion 2.2\n# drawn\ngraph\n[': "GML",
    '{"edges": [], "nodes": []}': "node-link JSON",
    '{"links": [], "nodes": [], "requests": []}': None,
    '{"links": [], "note": "nodes"}': None,
    'graph = ["A"]\nnote = """\ngraph [\nNODES (\n"""': None,
    "<html>": None,
    "": None,
}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_format_is_told_by_content_in_any_encoding(encoding):
    assert {text: topology_format(text.encode(encoding)) for text in FORMATS} == FORMATS
