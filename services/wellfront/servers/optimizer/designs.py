"""What callers ask about stored designs: a page of them, one in detail, and its files."""

from dataclasses import replace

from wellfront.base import archive
from wellfront.base.errors import InputError, NotFoundError
from wellfront.evaluation.cautions import export_warnings
from wellfront.evaluation.export import export
from wellfront.flow.draws import draw_keywords
from wellfront.flow.engine import input_files
from wellfront.flow.tasks import case_of
from wellfront.model.job import Job
from wellfront.model.status import Realisation, StudyStatus
from wellfront.servers.optimizer.context import Context
from wellfront.servers.optimizer.geology import Geology
from wellfront.servers.optimizer.store import Store
from wellfront.v1 import design_pb2
from wellfront.v1 import optimizer_pb2 as pb
from wellfront.wire.convert import decode, encode

_PAGE_BYTES = 3 << 20  # within the 4 MiB that clients accept by default


_Rows = list[tuple[int, design_pb2.Design]]


def page(store: Store, study_id: str, after: int, size: int, detail: bool) -> pb.ListDesignsResponse:
    """The designs that have ended, of the next `size` proposed."""
    front = store.ranking(study_id).front
    rows, token = _filled(store, store.design_messages(study_id, after, size + 1), size, detail)
    response = pb.ListDesignsResponse(next_page_token=token)
    for _, design in rows:
        if design.status != design_pb2.DESIGN_STATUS_PENDING:
            design.pareto = design.id in front
            response.designs.append(design)
    return response


def changes(store: Store, study_id: str, after: int, size: int, detail: bool) -> pb.ListDesignsResponse:
    """The next `size` designs to have changed after a revision. Its cost does not grow with the study."""
    rows, token = _filled(store, store.changed_designs(study_id, after, size + 1), size, detail)
    return pb.ListDesignsResponse(
        designs=[design for _, design in rows], next_page_token=token, revision=rows[-1][0] if rows else after
    )


def _filled(store: Store, rows: _Rows, size: int, detail: bool) -> tuple[_Rows, str]:
    """As many rows as a page holds, with or without their detail; and the next page's token."""
    weight = 0
    for at, (_, design) in enumerate(rows):
        if at == size or weight > _PAGE_BYTES:
            return rows[:at], str(rows[at - 1][0])
        if detail:
            _add_detail(store, design)
        else:
            for well in design.wells:
                well.ClearField("connections")
                well.ClearField("separations")
        weight += design.ByteSize()
    return rows, ""


def in_detail(store: Store, study_id: str, design_id: str) -> design_pb2.Design:
    """One design with its connections, its outcome and its log."""
    design = encode(store.design(study_id, design_id), design_pb2.Design())
    design.pareto = design.id in store.ranking(study_id).front
    _add_detail(store, design)
    return design


def _add_detail(store: Store, design: design_pb2.Design) -> None:
    if result := store.result(design.job_id):
        design.log = result.log
        if result.outcome:
            encode(result.outcome, design.outcome)


def exported(context: Context, study_id: str, design_id: str, name: str) -> bytes:
    """An archive of the files to hand over, for one realisation; by default the first."""
    status, design = context.store.status(study_id), context.store.design(study_id, design_id)
    if design.capacity is None:
        raise InputError(
            f"design {design.id} has no simulated capacity, so it cannot be exported. {design.reason}"
        )
    checks = {found.design_id: found for found in context.store.sensitivities(study_id)}
    warnings = export_warnings(design, checks.get(design.id))
    geology, realisation = Geology(context, context.study(study_id), status.model_id), _named(status, name)
    rock = []
    if realisation.name:
        there, _ = geology.planner(realisation).assess(design.design, geology.study.sample_step)
        run = design.run_in(realisation.name)
        design = replace(
            design, wells=there.wells, capacity=run.capacity if run else None, realisation=realisation.name
        )
    if draw := geology.draws.get(realisation.name):
        rock = draw_keywords(draw, archive.contents(context.store.file(realisation.grid_id)))
    return archive.pack(export(geology.study, geology.model(realisation.name), design, warnings, rock))


def _named(status: StudyStatus, name: str) -> Realisation:
    names = [each.name for each in status.in_use]
    if name and name not in names:
        known = f"Those in use are {', '.join(names)}." if status.is_ensemble else "It has one deck."
        raise NotFoundError(f"the study has no realisation {name[:70]!r}. {known}")
    return status.in_use[names.index(name) if name else 0]


def as_simulated(context: Context, study_id: str, design_id: str, name: str) -> bytes:
    """An archive of the files that Flow was given: by default in the run that failed, or else the first."""
    status, design = context.store.status(study_id), context.store.design(study_id, design_id)
    run = design.run_in(_named(status, name).name) if name else design
    message = context.store.job(run.job_id) if run else None
    if message is None:
        raise InputError(f"design {design.id} was not simulated there. {design.reason}")
    job = decode(Job, message)
    state = archive.contents(context.store.file(job.state_id))["UNRST"] if job.state_id else None
    grid = archive.contents(context.store.file(job.grid_id)) if job.grid_id else None
    model = context.models.get(job.model_id, job.realisation)
    return archive.pack(input_files(case_of(job, model, state, grid)))
