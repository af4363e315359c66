"""Writers of a mesh or a coloured point cloud in each format, as its usual exporters lay it out."""

import gzip
import struct
import zipfile
import zlib
from collections.abc import Callable, Sequence
from pathlib import Path

import DracoPy
import laspy
import lzf
import numpy as np
from meshes import Array, Mesh

# An FBX record: its name, its values and its children.
Record = tuple[str, Sequence[int | str | Array], Sequence["Record"]]


def rows(pattern: str, table: Array) -> str:
    return (pattern * len(table)) % tuple(table.ravel().tolist())


def write_zip(path: Path, files: dict[str, str]) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        for name, text in files.items():
            archive.writestr(name, text)


def write_3mf(path: Path, mesh: Mesh) -> None:
    positions, _, _, triangles = mesh
    vertices = rows('<vertex x="%.6f" y="%.6f" z="%.6f"/>\n', positions)
    faces = rows('<triangle v1="%d" v2="%d" v3="%d"/>\n', triangles)
    schemas = "http://schemas.microsoft.com/3dmanufacturing"
    model = f"""<?xml version="1.0" encoding="UTF-8"?>
<model unit="millimeter" xmlns="{schemas}/core/2015/02"><resources><object id="1" type="model">
<mesh><vertices>{vertices}</vertices><triangles>{faces}</triangles></mesh>
</object></resources><build><item objectid="1"/></build></model>"""
    links = f"""<?xml version="1.0" encoding="UTF-8"?>
<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Target="/3D/3dmodel.model" Id="model" Type="{schemas}/2013/01/3dmodel"/>
</Relationships>"""
    write_zip(path, {"_rels/.rels": links, "3D/3dmodel.model": model})


def collada(mesh: Mesh) -> str:
    def source(name: str, values: Array, parts: str) -> str:
        params = "".join(f'<param name="{part}" type="float"/>' for part in parts)
        numbers = rows("%.6f " * len(parts), values)
        return f"""<source id="{name}">
<float_array id="{name}-array" count="{values.size}">{numbers}</float_array><technique_common>
<accessor source="#{name}-array" count="{len(values)}" stride="{len(parts)}">{params}</accessor>
</technique_common></source>"""

    positions, normals, uvs, triangles = mesh
    return f"""<?xml version="1.0" encoding="utf-8"?>
<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">
<library_geometries><geometry id="rock"><mesh>
{source("p", positions, "XYZ")}{source("n", normals, "XYZ")}{source("t", uvs, "ST")}
<vertices id="v"><input semantic="POSITION" source="#p"/></vertices>
<triangles count="{len(triangles)}"><input semantic="VERTEX" source="#v" offset="0"/>
<input semantic="NORMAL" source="#n" offset="1"/><input semantic="TEXCOORD" source="#t" offset="2"/>
<p>{rows("%d " * 9, triangles.repeat(3, axis=1))}</p></triangles>
</mesh></geometry></library_geometries><library_visual_scenes><visual_scene id="scene">
<node id="node"><instance_geometry url="#rock"/></node></visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#scene"/></scene></COLLADA>"""


def fbx_records(mesh: Mesh, name: Callable[[str], str]) -> list[Record]:
    """`name` gives an element of some class its name, which text and binary spell differently."""

    def layer(kind: str, values: str, array: Array) -> Record:
        children: list[Record] = [
            ("MappingInformationType", ["ByPolygonVertex"], []),
            ("ReferenceInformationType", ["IndexToDirect"], []),
            (values, [array], []),
            (f"{values}Index", [indices], []),
        ]
        return kind, [0], children

    def use(kind: str) -> Record:
        return "LayerElement", [], [("Type", [kind], []), ("TypedIndex", [0], [])]

    positions, normals, uvs, triangles = mesh
    indices = triangles.astype("<i4")
    geometry: list[Record] = [
        ("Vertices", [positions], []),
        ("PolygonVertexIndex", [indices ^ np.array([0, 0, -1], "<i4")], []),
        layer("LayerElementNormal", "Normals", normals),
        layer("LayerElementUV", "UV", uvs),
        ("Layer", [0], [use("LayerElementNormal"), use("LayerElementUV")]),
    ]
    objects: list[Record] = [
        ("Geometry", [1, name("Geometry"), "Mesh"], geometry),
        ("Model", [2, name("Model"), "Mesh"], [("Version", [232], [])]),
    ]
    return [
        ("FBXHeaderExtension", [], [("FBXVersion", [7400], [])]),
        ("Objects", [], objects),
        ("Connections", [], [("C", ["OO", 1, 2], []), ("C", ["OO", 2, 0], [])]),
    ]


def write_binary_fbx(path: Path, mesh: Mesh) -> None:
    def value(item: int | str | Array, is_id: bool) -> bytes:
        if isinstance(item, int):
            return (
                struct.pack("<cq", b"L", item)
                if is_id
                else struct.pack("<ci", b"I", item)
            )
        if isinstance(item, str):
            return struct.pack("<cI", b"S", len(item)) + item.encode()
        packed, kind = zlib.compress(item.tobytes(), 1), item.dtype.char.encode()
        return struct.pack("<cIII", kind, item.size, 1, len(packed)) + packed

    def add(records: Sequence[Record]) -> None:
        for name, items, children in records:
            is_id = name in ("Geometry", "Model", "C")
            start, values = len(file), b"".join(value(item, is_id) for item in items)
            file.extend(struct.pack("<4xIIB", len(items), len(values), len(name)))
            file.extend(name.encode() + values)
            if children:
                add(children)
            struct.pack_into("<I", file, start, len(file))
        file.extend(bytes(13))

    file = bytearray(b"Kaydara FBX Binary  \0\x1a\0" + struct.pack("<I", 7400))
    add(fbx_records(mesh, lambda kind: f"rock\0\1{kind}"))
    path.write_bytes(file + bytes(160))


def write_text_fbx(path: Path, mesh: Mesh) -> None:
    def value(item: int | str | Array) -> str:
        if isinstance(item, int | str):
            return f'"{item}"' if isinstance(item, str) else str(item)
        numbers = rows("%d," if item.dtype.kind == "i" else "%.6f,", item.ravel())
        return f"*{item.size} {{\na: {numbers[:-1]}\n}}"

    def text(records: Sequence[Record]) -> str:
        return "".join(
            f"{name}: {', '.join(map(value, items))}"
            + (f" {{\n{text(children)}}}\n" if children else "\n")
            for name, items, children in records
        )

    records = fbx_records(mesh, lambda kind: f"{kind}::rock")
    path.write_text("; FBX 7.4.0 project file\n" + text(records))


def off(mesh: Mesh) -> str:
    positions, _, _, triangles = mesh
    counts = f"OFF\n{len(positions)} {len(triangles)} 0\n"
    return (
        counts + rows("%.6f %.6f %.6f\n", positions) + rows("3 %d %d %d\n", triangles)
    )


def write_pcd(path: Path, positions: Array, colors: Array, storage: str) -> None:
    count, rgb = len(positions), colors @ [1 << 16, 1 << 8, 1]
    header = "# .PCD v0.7\nVERSION 0.7\nFIELDS x y z rgba\nSIZE 4 4 4 4\nTYPE F F F U\nCOUNT 1 1 1 1\n"
    header += f"WIDTH {count}\nHEIGHT 1\nVIEWPOINT 0 0 0 1 0 0 0\nPOINTS {count}\nDATA {storage}\n"
    words = np.column_stack([positions.astype("<f4").view("<u4"), rgb.astype("<u4")])
    if storage == "ascii":
        body = rows("%.4f %.4f %.4f %d\n", np.column_stack([positions, rgb])).encode()
    elif storage == "binary":
        body = words.tobytes()
    else:
        packed = lzf.compress(words.T.tobytes(), 2 * words.nbytes)
        body = struct.pack("<II", len(packed), words.nbytes) + packed
    path.write_bytes(header.encode() + body)


def write_las(path: Path, positions: Array, colors: Array) -> None:
    """LAS or LAZ, by the extension."""
    cloud = laspy.create(point_format=2, file_version="1.2")
    cloud.header.scales, cloud.header.offsets = [0.001] * 3, positions.min(axis=0)
    cloud.x, cloud.y, cloud.z = positions.T
    cloud.red, cloud.green, cloud.blue = colors.T * 257
    cloud.write(path)


def writers(
    mesh: Mesh, points: Array, colors: Array
) -> dict[str, Callable[[Path], object]]:
    """A function that writes each file, by the file's name."""
    table, survey = (
        np.column_stack([points, colors]),
        points + [500_000, 5_000_000, 100],
    )
    pts_line, xyz_line = "%.4f %.4f %.4f 0 %d %d %d\n", "%.4f %.4f %.4f %d %d %d\n"
    return {
        "mesh.3mf": lambda path: write_3mf(path, mesh),
        "binary.fbx": lambda path: write_binary_fbx(path, mesh),
        "text.fbx": lambda path: write_text_fbx(path, mesh),
        "mesh.dae": lambda path: path.write_text(collada(mesh)),
        "mesh.off": lambda path: path.write_text(off(mesh)),
        "mesh.drc": lambda path: path.write_bytes(
            DracoPy.encode(mesh[0], mesh[3], 14, 7)
        ),
        "mesh.zip": lambda path: write_zip(path, {"mesh.off": off(mesh)}),
        "mesh.off.gz": lambda path: path.write_bytes(
            gzip.compress(off(mesh).encode(), 3)
        ),
        "cloud.xyz": lambda path: path.write_text(rows(xyz_line, table)),
        "cloud.pts": lambda path: path.write_text(
            f"{len(table)}\n" + rows(pts_line, table)
        ),
        "text.pcd": lambda path: write_pcd(path, points, colors, "ascii"),
        "binary.pcd": lambda path: write_pcd(path, points, colors, "binary"),
        "packed.pcd": lambda path: write_pcd(path, points, colors, "binary_compressed"),
        "cloud.las": lambda path: write_las(path, survey, colors),
        "cloud.laz": lambda path: write_las(path, survey, colors),
    }
