"""Programs whose ranks the shim must not move are placed by the launcher, from the store."""

import re
from pathlib import Path

from jobs import APPS, execute, need
from slurm import CROWDED, own_slurm


def lines_of_report(build, logs):
    return build.georank("report", logs).stdout.split("in place of COMMAND:\n")[1]


def test_srun_places_a_program_with_openshmem(openmpi, build):
    execute([need("oshcc"), APPS / "needs.c", "-DWITH_SHMEM", "-o", "needs"])
    variables = [*openmpi.preload(), "GEORANK_STORE=store", "GEORANK_LEAST_GAIN=0"]
    variables += ["OMPI_MCA_memory=^patcher", "UCX_TLS=tcp,self", "SLURM_MPI_TYPE=pmix"]
    with own_slurm(nodes=4, cores=2) as slurm:

        def job(script):
            before = slurm.cluster.bytes_sent()[0]
            words = ["salloc", "-Q", "-N4", "-n8", "env", *variables, "sh", "-ec", script]
            path = f"PATH={build.command.parent}:/usr/bin:/bin"
            done = execute([*slurm.login_node, path, *words], env=CROWDED)
            return done, slurm.cluster.bytes_sent()[0] - before

        first, first_bytes = job("srun ./needs")
        assert "OpenSHMEM" in first.stderr and "the launcher can place" in first.stderr
        script = lines_of_report(build, re.search(r"logs are in (\S+)", first.stderr)[1])
        second, second_bytes = job(script.replace("COMMAND", "./needs"))
    assert first.stdout.count("wrong 0") == second.stdout.count("wrong 0") == 8
    told = build.georank("report", re.search(r"logs are in (\S+)", second.stderr)[1]).stdout
    assert second_bytes < 0.7 * first_bytes and "the launcher has placed" in told
    (entry,) = build.scores("store", "store")["entries"]
    assert entry["runs"] == 2


def test_a_runtime_that_comes_late_gets_the_lines_of_its_launcher(mpi, build):
    execute([need("cc"), "-shared", "-x", "c", "/dev/null", "-o", "libtorch_python.so"])
    command = [mpi.app("needs"), "load:./libtorch_python.so"]
    for _ in range(2):
        job = mpi.run(4, command, store="store", ranks_per_node=2)
        assert not job.summary["remapped"] and "PyTorch" in job.summary["advice"]
    mapping, launch = lines_of_report(build, job.folder).splitlines()
    assert ("rankfile" if mpi.name == "openmpi" else "-machinefile") in launch
    words = mapping.replace("HOSTFILE", "a,b").split()[1:-1]
    build.georank(*words, *command)
    assert re.findall(r"\b([ab])[ :]", Path("georank.hosts").read_text()) == list("abab")


def test_map_says_what_it_lacks_for_a_job_from_the_store(build):
    assert "--ranks N" in build.georank("map", "--store", "store", status=2).stderr
    words = ["map", "--store", "store", "--ranks", 4, "--", "true"]
    assert "has no pattern for this command" in build.georank(*words, status=2).stderr
