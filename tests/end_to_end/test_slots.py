"""Ranks trade only slots that are alike, and no node gets more than it can take."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest

from jobs import APPS, execute, need
from slurm import own_slurm

# Each wrapper knows its slot, its place on a node of two, and its group, which is half of the job.
TIES = {
    "different executables": 'shift; set -- ./model$group "$@"',
    "different arguments": 'set -- "$@" member$group',
    "different working folders": "cd member$group",
    "differ in MEMBER": "export MEMBER=s3cret$group",
    "differ in SITE_TASK,SITE_NODE": "export SITE_TASK=t$slot SITE_NODE=n$group",
    "differ in OMP_NUM_THREADS": "export OMP_NUM_THREADS=$((group + 1))",
    "amounts of memory": "export SLURM_MEM_PER_NODE=$((group ? 1200 : 6000))",
    "granted different": "ulimit -s $((group ? 4000 : 8000))",
    "different standard input": "echo 1 > in.$slot; exec < in.$slot",
    "numbers of cores": 'set -- taskset -c 0-$group "$@"',
    "numbers of GPUs": "[ $group = 1 ] || export CUDA_VISIBLE_DEVICES=$place",
}
HARMLESS = [
    "export CUDA_VISIBLE_DEVICES=$place FI_CXI_DEVICE_NAME=cxi$place; exec 3>log.$slot",
    'export MY_LOCAL_RANK=$place; set -- taskset -c $place "$@"',
    "export PS_JOB_RANK=$slot PSP_SMP_NODE_ID=4$group PSID_CPU_PINNING=$place __PINNING__=$place",
    "export KRB5CCNAME=FILE:/tmp/krb5cc_$group DISPLAY=localhost:2$group.0",
    "gpu=$((place ^ 1)); export GPU=$gpu ROCR_VISIBLE_DEVICES=$gpu"
    " NIC=1$place UCX_NET_DEVICES=mlx5_1$place:1",
]
DVS, FUSE, TMPFS = (f"MOUNT_TYPE={number}" for number in (0x3E3F, 0x65735546, 0x01021994))


def wrapped(mpi, script, ranks=4):
    numbers = f"slot=${mpi.slot_variable}; place=$((slot % 2)); group=$((slot / {ranks // 2}))"
    return ["sh", "-c", f'{numbers}; {script}; exec "$@"', "sh", mpi.app("needs")]


def pairs_graph(ranks):
    edges = "".join(f"{rank + 1} {rank + 1 + ranks // 2}\n" for rank in range(ranks // 2))
    header = "%%MatrixMarket matrix coordinate pattern general"
    return f"{header}\n{ranks} {ranks} {ranks // 2}\n{edges}"


def run(mpi, command, ranks=4, **settings):
    """The job is told the traffic that tempts it, so one run shows whether ranks move."""
    graph = Path("pairs.mtx").resolve()
    graph.write_text(pairs_graph(ranks))
    return mpi.run(ranks, command, graph=graph, ranks_per_node=2, **settings)


def learn(mpi, command, ranks=4, **options):
    return mpi.run(ranks, command, store=Path("store").resolve(), ranks_per_node=2, **options)


def empty_library(name):
    execute([need("cc"), "-shared", "-x", "c", "/dev/null", "-o", name])
    return Path(name).resolve()


def need_two_cores():
    if subprocess.run(["taskset", "-c", "1", "true"], capture_output=True).returncode != 0:
        pytest.skip("cores 0 and 1 are not both at hand")


@pytest.mark.parametrize("cause", TIES)
def test_a_rank_keeps_to_slots_that_are_alike(mpi, cause):
    if "cores" in cause:
        need_two_cores()
    for group in "01":
        shutil.copy(mpi.app("needs"), f"model{group}")
        with open(f"model{group}", "a") as program:
            program.write(group)
    Path("member0").symlink_to(".")
    Path("member1").mkdir()
    job = run(mpi, wrapped(mpi, TIES[cause]))
    assert not job.summary["remapped"] and not job.warnings
    assert cause in job.summary["advice"] and cause in job.done.stderr
    written = [path.read_text() for path in job.folder.iterdir()]
    assert not any("s3cret" in text for text in [job.done.stderr, *written])


@pytest.mark.parametrize("script", HARMLESS)
def test_the_same_means_cost_no_gain(mpi, script):
    if "taskset" in script:
        need_two_cores()
    job = run(mpi, wrapped(mpi, script))
    assert job.off_node_share() == 0 and not job.summary["advice"]
    assert job.messages[0].startswith("georank: starting with 2 of 4 ranks moved")


def test_a_program_that_is_copied_to_each_node_is_one_program(mpi):
    for node in "01":
        shutil.copy(mpi.app("needs"), f"copy-on-n{node}")
    assert run(mpi, wrapped(mpi, "set -- ./copy-on-n$group")).off_node_share() == 0


def test_a_variable_that_follows_the_place_on_the_node_may_be_a_role(openmpi):
    job = run(openmpi, wrapped(openmpi, "export CASE_FILE=in$place CUDA_VISIBLE_DEVICES=$place"))
    assert not job.summary["remapped"] and "differ in CASE_FILE" in job.summary["advice"]


def test_a_variable_can_be_ignored(mpi):
    job = run(mpi, wrapped(mpi, TIES["differ in MEMBER"]), ignore_variables="OTHER,MEM*")
    assert job.off_node_share() == 0


def test_the_slot_with_the_input_keeps_its_rank(openmpi):
    job = run(openmpi, "needs read:0x2:7", 8, flags=["--stdin", 1], stdin="7\n")
    assert job.done.stdout.count("wrong 0") == 8
    assert job.summary["remapped"] and job.mapping[1] == 1


def test_the_parts_of_a_heterogeneous_slurm_job_keep_their_memory(mpich):
    Path("pairs.mtx").write_text(pairs_graph(8))
    program = ["env", *mpich.preload(), "GEORANK_GRAPH=pairs.mtx", mpich.app("needs")]
    with own_slurm(nodes=4, cores=2) as slurm:

        def messages(*megabytes):
            first, second = (["-N2", "-n4", f"--mem={size}", *program] for size in megabytes)
            return execute([*slurm.login_node, "srun", "--mpi=pmi2", *first, ":", *second]).stderr

        assert "starting with" in messages(600, 600)
        told = messages(600, 120)
    assert "starting with" not in told and "different amounts of memory" in told


def test_a_learned_pattern_is_placed_within_each_kind(openmpi):
    command = wrapped(openmpi, "export MEMBER=$((slot / 2 % 2))", 8)
    first, second = (learn(openmpi, command, 8) for _ in range(2))
    assert "run again" in first.done.stderr and second.off_node_share() == 0
    assert all(rank // 2 % 2 == slot // 2 % 2 for rank, slot in enumerate(second.mapping))


@pytest.mark.parametrize("runtime", ["PMIx", "OpenSHMEM"])
def test_a_runtime_that_numbers_the_processes_ties_them(openmpi, monkeypatch, runtime):
    if runtime == "PMIx":
        found = execute(["pkg-config", "--cflags", "--libs", "pmix"], status=None)
        if found.returncode != 0:
            pytest.skip("PMIx's headers are not installed")
        compiler = [need("mpicc.openmpi"), "-DWITH_PMIX", *found.stdout.split()]
    else:
        compiler = [need("oshcc"), "-DWITH_SHMEM"]
        monkeypatch.setenv("OMPI_MCA_memory", "^patcher")
        monkeypatch.setenv("UCX_TLS", "sm,self")
    execute([compiler[0], APPS / "needs.c", *compiler[1:], "-o", "needs"])
    job = run(openmpi, ["./needs"])
    assert job.done.stdout.count("wrong 0") == 4
    assert not job.summary["remapped"] and runtime in job.summary["advice"]


def test_a_session_from_before_mpi_init_ties_the_ranks(mpich):
    execute([need("mpicc.mpich"), APPS / "needs.c", "-DWITH_SESSION", "-o", "needs"])
    job = run(mpich, ["./needs"])
    assert job.done.stdout.count("wrong 0") == 4
    assert not job.summary["remapped"] and "session" in job.summary["advice"]


def test_a_library_for_checkpoints_keeps_ranks_on_their_nodes(mpi):
    job = run(mpi, "needs", shim=f"{mpi.shim}:{empty_library('libscr.so')}")
    assert not job.summary["remapped"] and "SCR" in job.summary["advice"]


@pytest.mark.parametrize("habit", ["none", "loads", "given"])
def test_only_a_program_that_uses_its_gpus_keeps_to_the_gpu_rule(openmpi, monkeypatch, habit):
    monkeypatch.setenv("CUDA_VISIBLE_DEVICES", "0,1")
    library = empty_library("libcuda.so.1" if habit == "loads" else "libother.so")
    settings = {"gpus_per_node": 2} if habit == "given" else {}
    first, second = (learn(openmpi, f"needs load:{library}", **settings) for _ in range(2))
    assert second.summary["remapped"] == (habit == "none")
    for job in (first, second):
        assert ("GEORANK_GPUS_PER_NODE=1" in job.summary["advice"]) == (habit != "none")


def test_the_recording_run_notes_a_runtime_that_comes_late(mpi):
    command = f"needs load:{empty_library('libgasnet-smp.so')}"
    first, second = (learn(mpi, command) for _ in range(2))
    assert "GASNet" in first.done.stderr and not second.summary["remapped"]


def with_own_disks(mpi, script="true"):
    """Each node has a folder `disk` of its own."""
    if subprocess.run(["unshare", "--mount", "true"], capture_output=True).returncode != 0:
        pytest.skip("this user may not mount")
    for name in ("disk", "disk0", "disk1"):
        Path(name).mkdir()
    return ["unshare", "--mount", *wrapped(mpi, f"mount --bind disk$group disk; {script}")]


@pytest.mark.parametrize(
    "argument, moves",
    [('("{}" "{}/b")', False), ("--out={}/new", False), ("{}/own", False), ("{}/copy", True)],
)
def test_a_path_in_the_arguments_ties_ranks_unless_it_is_a_copy(openmpi, argument, moves):
    command = [*with_own_disks(openmpi), argument.replace("{}", str(Path("disk").resolve()))]
    for node in "01":
        Path(f"disk{node}/own").write_text(node)
        Path(f"disk{node}/copy").write_text("the same")
    job = run(openmpi, command)
    assert job.summary["remapped"] == moves
    assert moves or "a path in the program's arguments" in job.summary["advice"]


@pytest.mark.parametrize(
    "mount, moves",
    [(DVS, True), (FUSE, True), (f"{FUSE} MOUNT_IS_OWN=1", False), (TMPFS, False)],
)
def test_a_shared_folder_is_known_by_its_type_or_its_times(openmpi, mount, moves):
    preload = f"export {mount}; export LD_PRELOAD=$LD_PRELOAD:{openmpi.app('libmounts.so')}"
    assert run(openmpi, wrapped(openmpi, preload)).summary["remapped"] == moves


def test_ranks_stay_with_a_working_folder_that_is_the_nodes_own(mpi):
    command = [*with_own_disks(mpi, "cd disk"), "checkpoint"]
    output = Path("logs").resolve()
    learn(mpi, command, output=output)
    second = learn(mpi, command, output=output)
    assert second.done.stdout.count("wrong 0") == 4
    assert "each node has a working folder of its own" in second.done.stderr


@pytest.mark.parametrize(
    "item, column, least",
    [
        ("busy:0x5:1200", "work_seconds", 1.2),
        ("fat:0x5:150", "peak_memory_bytes", 150e6),
        ("write:0x5:20", "written_bytes", 20e6),
    ],
)
def test_heavy_ranks_that_are_spread_stay_so(mpi, item, column, least):
    first, second = (learn(mpi, f"needs {item}") for _ in range(2))
    assert [float(row[column]) >= least for row in first.table("ranks.csv")] == [True, False] * 2
    assert (second.summary["remapped"], second.summary["reason"]) == (False, "fuller-node")
    assert "predicted" not in first.summary


def test_work_is_spread_where_that_costs_nothing(openmpi):
    # Busy ranks that share a node talk only to ranks on other nodes.
    second = [learn(openmpi, "needs busy:0x3:1000") for _ in range(2)][1]
    assert second.mapping[1] // 2 == 1 and second.off_node_share() == 0


@pytest.mark.parametrize("death", ["moved", "always"])
def test_an_early_death_is_blamed_on_the_move_only_if_the_next_run_lives(mpi, monkeypatch, death):
    learn(mpi, "needs")
    monkeypatch.setenv("NEEDS", f"die:{death}")
    # The launcher's own status may be that of a killed process, which would read as a hang.
    launcher = ["sh", "-c", '"$@" || exit 1', "sh", *mpi.launcher]
    monkeypatch.setattr(mpi, "launcher", launcher)
    assert "ranks moved" in learn(mpi, "needs", status=1).done.stderr
    trial = learn(mpi, "needs", status=int(death == "always"))
    assert "died early" in trial.messages[0] and "ranks moved" not in trial.done.stderr
    monkeypatch.delenv("NEEDS")
    assert learn(mpi, "needs").summary["remapped"] == (death == "always")
    (entry,) = Path("store").glob("*/*.entry")
    assert bool(json.loads(entry.read_text().split("\n")[0])["stop_reason"]) == (death == "moved")
