"""Wrote the files box_*, with VTK 9.1. The tests do not run it.

Each is 3 by 2 by 2 cells of volume 3, with a field `place` on points that is their position,
and a field `centre` on cells.
"""
from vtkmodules import vtkCommonCore as core, vtkCommonDataModel as data, vtkIOLegacy as legacy, vtkIOXML as xml
from vtkmodules.vtkFiltersCore import vtkAppendFilter

EXTENT = (1, 4, -1, 1, 2, 4)


def array(name, rows):
    values = core.vtkDoubleArray()
    values.SetName(name)
    values.SetNumberOfComponents(len(rows[0]))
    for row in rows:
        values.InsertNextTuple(row)
    return values


def with_fields(grid):
    points = [grid.GetPoint(k) for k in range(grid.GetNumberOfPoints())]
    centres = []
    for cell in range(grid.GetNumberOfCells()):
        corners = core.vtkIdList()
        grid.GetCellPoints(cell, corners)
        centres.append([sum(points[corners.GetId(k)][axis] for k in range(8)) / 8 for axis in range(3)])
    grid.GetPointData().AddArray(array("place", points))
    grid.GetCellData().AddArray(array("centre", centres))
    return grid


def image(direction):
    grid = data.vtkImageData()
    grid.SetExtent(EXTENT)
    grid.SetOrigin(10, 20, 30)
    grid.SetSpacing(0.5, 2, 3)
    grid.SetDirectionMatrix(direction)
    return with_fields(grid)


def write(writer, grid, name, **settings):
    writer.SetInputData(grid)
    writer.SetFileName("box_" + name)
    for key, value in settings.items():
        getattr(writer, "Set" + key)(value)
    writer.Write()


plain = image((1, 0, 0, 0, 1, 0, 0, 0, 1))
mirrored = image((0, 0, 1, -1, 0, 0, 0, 1, 0))

rectilinear = data.vtkRectilinearGrid()
rectilinear.SetExtent(EXTENT)
rectilinear.SetXCoordinates(array("x", [[3], [2.5], [2], [1.5]]))
rectilinear.SetYCoordinates(array("y", [[0], [1], [4]]))
rectilinear.SetZCoordinates(array("z", [[0], [5], [6]]))
with_fields(rectilinear)

curvilinear = data.vtkStructuredGrid()
curvilinear.SetExtent(EXTENT)
curvilinear.SetPoints(core.vtkPoints())
for k in range(mirrored.GetNumberOfPoints()):
    x, y, z = mirrored.GetPoint(k)
    curvilinear.GetPoints().InsertNextPoint(x + y, y, z)
with_fields(curvilinear)

append = vtkAppendFilter()
append.AddInputData(plain)
append.Update()

ZLIB, LZ4, LZMA = 1, 2, 3
BINARY = 2
write(legacy.vtkStructuredPointsWriter(), plain, "image.vtk")
write(legacy.vtkStructuredPointsWriter(), plain, "image_extent.vtk", FileType=BINARY, WriteExtent=True)
write(legacy.vtkRectilinearGridWriter(), rectilinear, "rectilinear.vtk", FileType=BINARY)
write(legacy.vtkStructuredGridWriter(), curvilinear, "curvilinear.vtk")
write(xml.vtkXMLImageDataWriter(), mirrored, "lz4.vti", CompressorType=LZ4, BlockSize=256, EncodeAppendedData=False)
write(xml.vtkXMLRectilinearGridWriter(), rectilinear, "zlib.vtr", CompressorType=ZLIB, HeaderType=64)
write(xml.vtkXMLStructuredGridWriter(), curvilinear, "lzma.vts", CompressorType=LZMA, BlockSize=512, CompressionLevel=9)
write(xml.vtkXMLUnstructuredGridWriter(), append.GetOutput(), "lz4.vtu", CompressorType=LZ4, DataMode=1, ByteOrder=0)
