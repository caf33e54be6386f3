<PAMDataset>
  <PAMRasterBand band="1">
    <GDALRasterAttributeTable tableType="thematic">
      <FieldDefn index="0"><Name>Value</Name><Type>0</Type><Usage>5</Usage></FieldDefn>
      <FieldDefn index="1"><Name>Class</Name><Type>2</Type><Usage>2</Usage></FieldDefn>
      <Row index="0"><F>11</F><F>Open water</F></Row>
      <Row index="1"><F>21</F><F>Developed open space</F></Row>
      <Row index="2"><F>22</F><F>Developed low intensity</F></Row>
      <Row index="3"><F>23</F><F>Developed medium intensity</F></Row>
      <Row index="4"><F>31</F><F>Barren land</F></Row>
      <Row index="5"><F>41</F><F>Deciduous forest</F></Row>
      <Row index="6"><F>42</F><F>Evergreen forest</F></Row>
      <Row index="7"><F>43</F><F>Mixed forest</F></Row>
      <Row index="8"><F>52</F><F>Shrub and scrub</F></Row>
      <Row index="9"><F>71</F><F>Grassland</F></Row>
      <Row index="10"><F>81</F><F>Pasture and hay</F></Row>
      <Row index="11"><F>82</F><F>Cultivated crops</F></Row>
      <Row index="12"><F>90</F><F>Woody wetlands</F></Row>
      <Row index="13"><F>95</F><F>Herbaceous wetlands</F></Row>
    </GDALRasterAttributeTable>
  </PAMRasterBand>
</PAMDataset>
