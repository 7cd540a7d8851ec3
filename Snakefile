# The paper's study. Its settings are in config.yaml, or in the file given with --configfile.
import sys

# A clone runs its own source, whether or not the package is installed.
sys.path.insert(0, str(workflow.current_basedir.join("src").get_path_or_uri(secret_free=True)))
from netgames.sources import PIPELINE


include: PIPELINE / "workflow" / "rules" / "study.smk"


rule all:
    default_target: True
    input:
        PRODUCTS.targets(),
