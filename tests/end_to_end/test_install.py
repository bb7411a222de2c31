"""What users get from `cmake --install` and from the packages, away from the build tree."""

from pathlib import Path

import pytest

from jobs import Job, execute, need


@pytest.fixture(autouse=True)
def plain_build(build):
    if build.sanitizer:
        pytest.skip("sanitized builds are not shipped")


def run_main_job(mpi, prefix):
    command = [
        prefix / "bin" / "georank",
        "run",
        "--grid",
        "2x4",
        "--ranks-per-node",
        4,
        "--output",
        "logs",
        "--",
        mpi.app("halo"),
        "2x4",
    ]
    assert Job(mpi.run(8, command, native=True).done, "logs").counted_off_node_share() == 0.5


def test_a_moved_prefix_runs_the_main_job(mpi, build):
    execute(["cmake", "--install", build.folder, "--prefix", "first"])
    run_main_job(mpi, Path("first").rename("moved here").resolve())


def test_the_preload_module_switches_the_shim_on_and_off(mpi, build):
    execute(["cmake", "--install", build.folder, "--prefix", "prefix"])
    job = " ".join(map(str, [*mpi.launcher, "-n", 2, mpi.app("halo"), 2]))
    script = f"""
        module() {{ eval "$({need("modulecmd")} sh "$@")"; }}
        module use {Path("prefix/share/modulefiles").resolve()}
        module load georank && georank --version && GEORANK_OUTPUT=plain {job}
        module load georank-preload && GEORANK_OUTPUT=loaded {job}
        module unload georank-preload && GEORANK_OUTPUT=unloaded {job}"""
    assert execute(["sh", "-ec", script]).stdout.count("0 wrong values") == 3
    assert [path.parent.name for path in Path().glob("*/summary.json")] == ["loaded"]


def test_a_module_file_behind_a_link_finds_its_own_prefix(openmpi, build):
    execute(["cmake", "--install", build.folder, "--prefix", "prefix"])
    module = next(Path("prefix/share/modulefiles/georank-preload").resolve().iterdir())
    Path("site/georank").mkdir(parents=True)
    Path("site/georank/1").symlink_to(module)
    command = [need("modulecmd"), "sh", "load", "georank"]
    told = execute(command, env={"MODULEPATH": str(Path("site").resolve())}).stdout
    assert str(next(Path("prefix").resolve().glob("lib*/libgeorank.so"))) in told


def test_the_packages_run_the_main_job(openmpi, build):
    need("dpkg-deb")
    execute(["cpack", "--config", build.folder / "CPackConfig.cmake", "-B", "."])
    execute(["dpkg-deb", "-x", next(Path().glob("georank*.deb")), "root"])
    run_main_job(openmpi, Path("root/usr").resolve())
    depends = execute(["dpkg-deb", "-f", next(Path().glob("georank*.deb")), "Depends"]).stdout
    assert "libc6 (>= 2." in depends and "libstdc++6 (>= " in depends and "mpi" not in depends
    rpm = next(Path().glob("georank*.rpm"))
    needs = execute(["rpm", "-qp", "--requires", rpm]).stdout
    assert "libyaml-0.so.2" in needs and "libc.so.6" in needs and "libmpi" not in needs
    execute(["sh", "-c", f"mkdir rpm && rpm2cpio {rpm} | cpio -id -D rpm"])
    run_main_job(openmpi, Path("rpm/usr").resolve())
    listing = execute(["tar", "-tf", next(Path().glob("georank*.tar.gz"))]).stdout
    assert all(
        part in listing for part in ("man1/georank.1", "modulefiles/georank/", "engine-openmpi.so")
    )
    assert execute(["root/usr/bin/georank", "--version"]).stdout.startswith("georank 1.")


def test_another_project_finds_and_calls_the_mapper(build):
    execute(["cmake", "--install", build.folder, "--prefix", "prefix"])
    Path("CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.21)\nproject(user CXX)\n"
        "find_package(georank 1 REQUIRED)\n"
        "add_executable(user user.cpp)\ntarget_link_libraries(user georank::core)\n"
    )
    Path("user.cpp").write_text("""#include <georank/georank.hpp>
        int main() {
          georank::Request request;
          request.settings = {{"grid", "4x4"}, {"ranks-per-node", "4"}};
          return georank::score_mapping(request, georank::map_ranks(request)).off_node_volume;
        }""")
    execute(["cmake", "-B", "out", f"-DCMAKE_PREFIX_PATH={Path('prefix').resolve()}"])
    execute(["cmake", "--build", "out"])
    execute(["out/user"], status=8)
