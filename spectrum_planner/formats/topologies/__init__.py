"""Networks in other tools' files: SNDlib, GML, GraphML, node-link JSON and Net2Plan."""
