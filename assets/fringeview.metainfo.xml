<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <!-- An id must be a reversed domain name. The project has none, and nobody can own this one. -->
  <id>local.fringeview.fringeview</id>
  <metadata_license>MIT</metadata_license>
  <project_license>MIT</project_license>
  <name>fringeview</name>
  <summary>View crash, structural and flow results</summary>
  <description>
    <p>
      A post-processor for the results of finite element and flow solvers. It reads LS-DYNA,
      EnSight, FEBio, universal and ERF-HDF5 files, and draws them with the graphics card.
    </p>
    <ul>
      <li>Play a run's states, fringe any variable, and probe, plot, cut and compare</li>
      <li>Check a crash run's energy balance, section forces and injury values</li>
      <li>Integrate a flow, and trace its streamlines</li>
      <li>Save pictures, movies, reports, and copies for other programs</li>
    </ul>
  </description>
  <launchable type="desktop-id">fringeview.desktop</launchable>
  <content_rating type="oars-1.1"/>
  <provides>
    <binary>fringeview</binary>
  </provides>
</component>
