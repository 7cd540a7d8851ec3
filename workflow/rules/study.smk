# Loads and checks the config, then brings in the rules of each stage.
import json
import os
import re
import sys
from dataclasses import asdict

from snakemake.settings.types import DeploymentMethod
from snakemake.utils import min_version

from netgames.config.figures import FIGURES as KINDS
from netgames.console import guarded
from netgames.sources import PIPELINE
from netgames.study.brief import shorten_console
from netgames.study.effort import network_effort
from netgames.study.opening import job_environment, open_study

min_version("9.27")


def load():
    """A file given with --configfile stands alone: config.yaml is not merged under it.

    So does the `config:` of a module.
    """
    global PRODUCTS
    files = [os.path.relpath(path) for path in workflow.overwrite_configfiles] or ["config.yaml"]
    own = workflow.modifier.skip_configfile
    PRODUCTS = open_study(
        [] if own else files,
        config if own else workflow.config_settings.config,
        repairs=not workflow.output_settings.dryrun,
        leads=workflow.is_main_process,
        cores=workflow.resource_settings.cores,
    )


if status := guarded(load):
    sys.exit(status)

PLAN = PRODUCTS.plan
RESULTS, WORK, FIGURES = PLAN.results, PLAN.work, PLAN.figures
ENVIRONMENT = str(PIPELINE / "envs" / "environment.yaml")

# Through the environment, not params, so that moving the installation reruns nothing.
os.environ.update(
    job_environment(DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method)
)


def memory(effort):
    return lambda wildcards, attempt: effort(wildcards).mem_mb(attempt)


def minutes(effort):
    return lambda wildcards, attempt: effort(wildcards).runtime(attempt)


def network_of(wildcards):
    return PLAN.subjects[wildcards.key]


def network_job(wildcards):
    return network_effort(network_of(wildcards).size, network_of(wildcards).draws)


def batch_job(wildcards):
    replicates = int(wildcards.stop) - int(wildcards.start)
    return PLAN.simulations[wildcards.key].batch_effort(replicates)


def theory_job(wildcards):
    return PLAN.theories[wildcards.key].theory_effort(wildcards.method)


def extra_job(wildcards):
    return PLAN.extras[wildcards.key].effort


def table_job(wildcards):
    return PRODUCTS.table_effort()


def cost_job(wildcards):
    return PRODUCTS.cost_effort()


onstart:
    shorten_console()
    if workflow.non_local_exec and " " in sys.executable:
        raise WorkflowError(
            f"Snakemake cannot start cluster jobs with {sys.executable!r}, as that path has a "
            "space; install elsewhere (for ./run, set NETGAMES_VENV)"
        )
    # Under its default rate limit, Snakemake starts an endless timer for each finished job, and a
    # few hundred of those fill a core. Our jobs never start that fast. A user's own limit stands.
    limit = workflow.scheduling_settings.max_jobs_per_timespan
    if limit and (limit.max_jobs, limit.timespan) == (100, 1):
        workflow.scheduler.job_rate_limiter = None


onsuccess:
    if workflow.is_main_process:
        print(f"Tables are in {RESULTS}/, and figures in {FIGURES}/", file=sys.stderr)


report: "../report/study.rst"


wildcard_constraints:
    key=r"[\w-]+",
    method=r"[a-z-]+",
    start=r"\d+",
    stop=r"\d+",


include: "runs.smk"
include: "tables.smk"
include: "figures.smk"
