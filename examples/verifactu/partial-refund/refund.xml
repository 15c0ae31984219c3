<sf:RegistroAlta xmlns:sf="https://www2.agenciatributaria.gob.es/static_files/common/internet/dep/aplicaciones/es/aeat/tike/cont/ws/SuministroInformacion.xsd">
  <sf:IDVersion>1.0</sf:IDVersion>
  <sf:IDFactura>
    <sf:IDEmisorFactura>B00000026</sf:IDEmisorFactura>
    <sf:NumSerieFactura>R2026-000001</sf:NumSerieFactura>
    <sf:FechaExpedicionFactura>09-12-2026</sf:FechaExpedicionFactura>
  </sf:IDFactura>
  <sf:RefExterna>01a25b63-d900-7b33-9fb9-4ec700000002</sf:RefExterna>
  <sf:NombreRazonEmisor>Café de Ejemplo SL</sf:NombreRazonEmisor>
  <sf:TipoFactura>R5</sf:TipoFactura>
  <sf:TipoRectificativa>I</sf:TipoRectificativa>
  <sf:FacturasRectificadas>
    <sf:IDFacturaRectificada>
      <sf:IDEmisorFactura>B00000026</sf:IDEmisorFactura>
      <sf:NumSerieFactura>T2026-000001</sf:NumSerieFactura>
      <sf:FechaExpedicionFactura>09-12-2026</sf:FechaExpedicionFactura>
    </sf:IDFacturaRectificada>
  </sf:FacturasRectificadas>
  <sf:DescripcionOperacion>Taza rota: Taza de recuerdo</sf:DescripcionOperacion>
  <sf:Desglose>
    <sf:DetalleDesglose>
      <sf:Impuesto>01</sf:Impuesto>
      <sf:ClaveRegimen>01</sf:ClaveRegimen>
      <sf:CalificacionOperacion>S1</sf:CalificacionOperacion>
      <sf:TipoImpositivo>21.00</sf:TipoImpositivo>
      <sf:BaseImponibleOimporteNoSujeto>-6.57</sf:BaseImponibleOimporteNoSujeto>
      <sf:CuotaRepercutida>-1.38</sf:CuotaRepercutida>
    </sf:DetalleDesglose>
  </sf:Desglose>
  <sf:CuotaTotal>-1.38</sf:CuotaTotal>
  <sf:ImporteTotal>-7.95</sf:ImporteTotal>
  <sf:Encadenamiento>
    <sf:RegistroAnterior>
      <sf:IDEmisorFactura>B00000026</sf:IDEmisorFactura>
      <sf:NumSerieFactura>T2026-000001</sf:NumSerieFactura>
      <sf:FechaExpedicionFactura>09-12-2026</sf:FechaExpedicionFactura>
      <sf:Huella>[signature of sale]</sf:Huella>
    </sf:RegistroAnterior>
  </sf:Encadenamiento>
  <sf:SistemaInformatico>
    <sf:NombreRazon>Productora de Ejemplo SL</sf:NombreRazon>
    <sf:NIF>B00000018</sf:NIF>
    <sf:NombreSistemaInformatico>Fiscal</sf:NombreSistemaInformatico>
    <sf:IdSistemaInformatico>FI</sf:IdSistemaInformatico>
    <sf:Version>1.0</sf:Version>
    <sf:NumeroInstalacion>01a25b51-8980-7d68-855e-1d6500000002/1</sf:NumeroInstalacion>
    <sf:TipoUsoPosibleSoloVerifactu>S</sf:TipoUsoPosibleSoloVerifactu>
    <sf:TipoUsoPosibleMultiOT>S</sf:TipoUsoPosibleMultiOT>
    <sf:IndicadorMultiplesOT>N</sf:IndicadorMultiplesOT>
  </sf:SistemaInformatico>
  <sf:FechaHoraHusoGenRegistro>2026-12-09T16:20:00+01:00</sf:FechaHoraHusoGenRegistro>
  <sf:TipoHuella>01</sf:TipoHuella>
  <sf:Huella>[signature of refund]</sf:Huella>
</sf:RegistroAlta>
