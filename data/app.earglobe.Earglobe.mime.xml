<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-earglobe-project">
    <comment>Earglobe project</comment>
    <sub-class-of type="application/json"/>
    <icon name="app.earglobe.Earglobe"/>
    <glob pattern="*.earglobe"/>
  </mime-type>
</mime-info>
