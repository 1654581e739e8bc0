"""Prints a SAM template as the plain CloudFormation that it becomes, without calling AWS."""

import json
import sys
from pathlib import Path

from samtranslator.parser.parser import Parser
from samtranslator.translator.translator import Translator
from samtranslator.yaml_helper import yaml_parse

template = yaml_parse(Path(sys.argv[1]).read_text())
# Packaging would replace the folder with the address of an upload.
for resource in template["Resources"].values():
    if resource["Type"] == "AWS::Serverless::Function":
        resource["Properties"]["CodeUri"] = "s3://bucket/code.zip"
template["Globals"]["Function"].pop("CodeUri", None)

json.dump(Translator({}, Parser()).translate(template, {}), sys.stdout)
