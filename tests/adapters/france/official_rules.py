"""Run as a process of its own, because Saxon can abort one that forks or has threads.

Each line read is an invoice as a JSON string; each line written lists the rules that it breaks.
"""

import json
import sys
from importlib.util import find_spec
from pathlib import Path

from lxml import etree

FOLDER = Path(find_spec("facturx").origin).parent / "xsd_and_schematron"
SCHEMA = FOLDER / "facturx-en16931" / "Factur-X_EN16931.xsd"
STYLESHEETS = (
    FOLDER / "facturx-en16931" / "FACTUR-X_EN16931.xslt",
    FOLDER / "cii-schematron-fr-ctc" / "BR-FR-Flux2-Schematron-CII.xslt",
)


def serve():
    from saxonche import PySaxonProcessor

    schema = etree.XMLSchema(etree.parse(SCHEMA))
    saxon = PySaxonProcessor(license=False)
    compiler = saxon.new_xslt30_processor()
    rule_sets = [compiler.compile_stylesheet(stylesheet_file=str(each)) for each in STYLESHEETS]
    for request in sys.stdin:
        text = json.loads(request)
        schema.validate(etree.fromstring(text.encode()))
        broken = [error.message for error in schema.error_log]
        for rules in rule_sets:
            report = rules.transform_to_string(xdm_node=saxon.parse_xml(xml_text=text))
            found = etree.fromstring(report.encode()).iter(
                "{*}failed-assert", "{*}successful-report"
            )
            broken += [" ".join("".join(each.itertext()).split()) for each in found]
        print(json.dumps(broken), flush=True)


if __name__ == "__main__":
    serve()
