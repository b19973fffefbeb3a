<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/app/earglobe/Earglobe/data">
    <file>arrays/circle-8.csv</file>
    <file>arrays/em32.csv</file>
    <file>arrays/em64.csv</file>
    <file>arrays/head-shaped.sofa</file>
    <file>arrays/head-sphere.csv</file>
    <file>arrays/tetrahedron.csv</file>
    <file>arrays/zylia-zm1.csv</file>
    <file>colours/turbo.csv</file>
    <file>colours/viridis.csv</file>
    <file>grids/sps-122.csv</file>
    <file>grids/t-design-21.csv</file>
  </gresource>
</gresources>
