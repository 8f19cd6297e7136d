"""A recipe gives the samples that it always gave."""
import json
import re

import pytest

import golden
from baker import PROGRAM, run


@pytest.mark.every_case
@pytest.mark.parametrize("job", golden.JOBS)
def test_the_samples_are_those_on_record(job):
    assert golden.digests([PROGRAM], job) == json.loads(golden.RECORD.read_text())[job]


@pytest.mark.parametrize("job", [golden.JOBS[4], next(job for job in golden.JOBS if "--erode auto --recipe" in job)])
def test_many_threads_and_no_cache_give_them_too(job):
    assert golden.digests([PROGRAM], f"{job} --threads 5 --cache 0") == json.loads(golden.RECORD.read_text())[job]


@pytest.mark.parametrize("command, option", [("tiles", "--layers"), ("tiles", "--map"), ("noise", "--material")])
def test_every_choice_has_a_job(command, option):
    """But for the weights, which are the channels of `splat`."""
    listed = re.search(rf"^  {option} .*?:\s+([a-z]+,\s[^(]*?)(?:\(|^  -)", run(f"{command} --help").stdout.decode(),
                       re.M | re.S)[1]
    choices = set(re.findall(r"[\w-]+", listed)) - {"none"}
    used = {name for job in golden.JOBS for names in re.findall(rf"{option} (\S+)", job) for name in names.split(",")}
    assert {name for name in choices if not name.startswith("weight-")} == used
